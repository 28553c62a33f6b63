const CURVES = 26;
const ORDER = 5;

class Formula {
  constant() { return null; }
  size() { return 1; }
}

class Constant extends Formula {
  constructor(value) {
    super();
    this.value = value;
  }

  constant() { return this.value; }
  at() { return this.value; }
  derivative() { return new Constant(0); }
  show() { return String(this.value); }
}

class Variable extends Formula {
  at(x) { return x; }
  derivative() { return new Constant(1); }
  show() { return "x"; }
}

class Operation extends Formula {
  constructor(left, right) {
    super();
    this.left = left;
    this.right = right;
  }

  size() { return 1 + this.left.size() + this.right.size(); }
  show() { return `(${this.left.show()} ${this.sign()} ${this.right.show()})`; }
}

class Sum extends Operation {
  sign() { return "+"; }
  at(x) { return this.left.at(x) + this.right.at(x); }
  derivative() { return add(this.left.derivative(), this.right.derivative()); }
}

class Difference extends Operation {
  sign() { return "-"; }
  at(x) { return this.left.at(x) - this.right.at(x); }
  derivative() { return subtract(this.left.derivative(), this.right.derivative()); }
}

class Product extends Operation {
  sign() { return "*"; }
  at(x) { return this.left.at(x) * this.right.at(x); }

  derivative() {
    const { left, right } = this;
    return add(multiply(left.derivative(), right), multiply(left, right.derivative()));
  }
}

class Quotient extends Operation {
  sign() { return "/"; }
  at(x) { return this.left.at(x) / this.right.at(x); }

  derivative() {
    const top = subtract(this.left.derivative(), multiply(this, this.right.derivative()));
    return divide(top, this.right);
  }
}

const bothConstant = (a, b) => a.constant() !== null && b.constant() !== null;

function add(a, b) {
  if (a.constant() === 0) return b;
  if (b.constant() === 0) return a;
  return bothConstant(a, b) ? new Constant(a.constant() + b.constant()) : new Sum(a, b);
}

function subtract(a, b) {
  if (b.constant() === 0) return a;
  return bothConstant(a, b) ? new Constant(a.constant() - b.constant()) : new Difference(a, b);
}

function multiply(a, b) {
  if (a.constant() === 0 || b.constant() === 1) return a;
  if (b.constant() === 0 || a.constant() === 1) return b;
  return bothConstant(a, b) ? new Constant(a.constant() * b.constant()) : new Product(a, b);
}

function divide(a, b) {
  return a.constant() === 0 || b.constant() === 1 ? a : new Quotient(a, b);
}

function findRoot(f, slope) {
  let x = 1;
  for (let i = 0; i < 50; i++) {
    const step = f(x) / slope(x);
    x -= step;
    if (Math.abs(step) < 1e-9) return x;
  }
  return null;
}

function integrate(f, from, to, slices) {
  const width = (to - from) / slices;
  let total = 0;
  for (let i = 0; i < slices; i++) {
    const x = from + i * width;
    total = total + f(x) + 4 * f(x + width / 2) + f(x + width);
  }
  return (total * width) / 6;
}

const asFunction = (formula) => (x) => formula.at(x);

function squared(f) {
  return (x) => {
    const y = f(x);
    return y * y;
  };
}

function makeCurve(n) {
  const x = new Variable();
  const square = multiply(x, x);
  const top = subtract(multiply(add(square, new Constant(3)), multiply(square, x)), new Constant(n));
  return divide(top, add(square, new Constant(n + 1)));
}

let [nodes, roots, areas] = [0, 0, 0];
for (let n = 1; n <= CURVES; n++) {
  let curve = makeCurve(n);
  roots += findRoot(asFunction(curve), asFunction(curve.derivative())) ?? 0;
  for (let order = 1; order <= ORDER; order++) {
    curve = curve.derivative();
    nodes += curve.size();
    areas += integrate(squared(asFunction(curve)), 0, 2, 8);
  }
}
console.log(makeCurve(12).derivative().show());
console.log(`${nodes} nodes, roots ${Math.floor(roots * 1000)}, areas ${Math.floor(areas)}`);
