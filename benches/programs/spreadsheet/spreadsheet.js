const SHEETS = 6;
const ROWS = 200;
const EDITS = 4;
const COLUMNS = "ABCDEFGHIJ";
const PRECEDENCE = new Map([["<", 1], [">", 1], ["+", 2], ["-", 2], ["*", 3], ["/", 3]]);
let seed = 42;

function nextRandom() {
  seed = (seed * 48271) % 2147483647;
  return seed;
}

function below(limit) {
  return nextRandom() % limit;
}

function pick(items) {
  return items[below(items.length)];
}

// Not an `Error`, which would record a stack trace that nothing reads.
class Fault {
  constructor(message) {
    this.message = message;
  }
}

const isDigit = (letter) => letter >= "0" && letter <= "9";
const isAlpha = (letter) => letter >= "A" && letter <= "Z";

function tokenize(text) {
  const tokens = [];
  let i = 0;
  while (i < text.length) {
    const start = i;
    const letter = text[i++];
    if (isDigit(letter)) {
      while (i < text.length && (isDigit(text[i]) || text[i] === ".")) i++;
      tokens.push({ kind: "number", text: text.slice(start, i) });
    } else if (isAlpha(letter)) {
      while (i < text.length && (isAlpha(text[i]) || isDigit(text[i]))) i++;
      tokens.push({ kind: "name", text: text.slice(start, i) });
    } else if (letter !== " ") {
      tokens.push({ kind: letter, text: letter });
    }
  }
  tokens.push({ kind: "end", text: "" });
  return tokens;
}

class Parser {
  constructor(text) {
    this.tokens = tokenize(text);
    this.position = 0;
  }

  peek() {
    return this.tokens[this.position].kind;
  }

  accept(kind) {
    if (this.peek() !== kind) return false;
    this.position++;
    return true;
  }

  expect(kind) {
    if (!this.accept(kind)) throw new Fault("#SYNTAX");
    return this.tokens[this.position - 1].text;
  }

  expression(tighterThan) {
    let left = this.operand();
    while ((PRECEDENCE.get(this.peek()) ?? 0) > tighterThan) {
      const operator = this.expect(this.peek());
      left = ["binary", operator, left, this.expression(PRECEDENCE.get(operator))];
    }
    return left;
  }

  operand() {
    if (this.peek() === "number") return ["number", Number(this.expect("number"))];
    if (this.accept("-")) return ["negate", this.operand()];
    if (this.accept("(")) {
      const inner = this.expression(0);
      this.expect(")");
      return inner;
    }
    const name = this.expect("name");
    if (this.accept(":")) return ["range", name, this.expect("name")];
    if (!this.accept("(")) return ["cell", name];
    const args = [this.expression(0)];
    while (this.accept(",")) args.push(this.expression(0));
    this.expect(")");
    return ["call", name, args];
  }
}

function parse(text) {
  const parser = new Parser(text);
  const tree = parser.expression(0);
  parser.expect("end");
  return tree;
}

function cellsBetween(first, last) {
  const names = [];
  const lastRow = Number(last.slice(1));
  for (let row = Number(first.slice(1)); row <= lastRow; row++) {
    for (let column = first.charCodeAt(0); column <= last.charCodeAt(0); column++) {
      names.push(`${String.fromCharCode(column)}${row}`);
    }
  }
  return names;
}

function apply(operator, a, b) {
  if (operator === "+") return a + b;
  if (operator === "-") return a - b;
  if (operator === "*") return a * b;
  if (operator === "<") return Number(a < b);
  if (operator === ">") return Number(a > b);
  if (b === 0) throw new Fault("#DIV/0");
  return a / b;
}

class Sheet {
  trees = new Map();
  values = new Map();

  set(name, text) {
    try {
      this.trees.set(name, parse(text));
    } catch (fault) {
      this.trees.set(name, ["error", fault.message]);
    }
  }

  value(name) {
    if (!this.values.has(name)) {
      this.values.set(name, "#CYCLE");
      try {
        this.values.set(name, this.evaluate(this.trees.get(name) ?? ["error", "#REF"]));
      } catch (fault) {
        this.values.set(name, fault.message);
      }
    }
    return this.values.get(name);
  }

  evaluate(tree) {
    const tag = tree[0];
    if (tag === "number") return tree[1];
    if (tag === "negate") return -this.evaluate(tree[1]);
    if (tag === "call") return this.call(tree[1], tree[2]);
    if (tag === "binary") return apply(tree[1], this.evaluate(tree[2]), this.evaluate(tree[3]));
    const value = tag === "cell" ? this.value(tree[1]) : tree[1];
    if (typeof value === "string") throw new Fault(value);
    return value;
  }

  call(name, args) {
    if (name === "IF") {
      const [condition, yes, no] = args;
      return this.evaluate(this.evaluate(condition) !== 0 ? yes : no);
    }
    const [, first, last] = args[0];
    const numbers = cellsBetween(first, last)
      .map((cell) => this.value(cell))
      .filter((value) => typeof value === "number");
    if (numbers.length === 0) throw new Fault("#EMPTY");
    if (name === "MIN") return Math.min(...numbers);
    if (name === "MAX") return Math.max(...numbers);
    return numbers.reduce((a, b) => a + b, 0) / numbers.length;
  }
}

function randomFormula(row, depth) {
  const kind = below(row === 1 ? 1 : depth === 0 ? 3 : 8);
  if (kind === 0) return `${below(100)}.${below(10)}`;
  if (kind < 3) return `${pick(COLUMNS)}${1 + below(row - 1)}`;
  if (kind === 3) {
    const name = pick(["MIN", "MAX", "AVERAGE"]);
    const left = below(8);
    return `${name}(${COLUMNS[left]}${Math.max(1, row - 4)}:${COLUMNS[left + 2]}${row - 1})`;
  }
  const a = randomFormula(row, depth - 1);
  const b = randomFormula(row, depth - 1);
  if (kind === 4) return `IF(${a} > 20, ${b}, -1.5)`;
  if (kind === 5) return `${a} / (${b} * 0.01 + 1)`;
  return `(${a} ${pick("+-")} ${b}) * 0.5`;
}

function randomEntry(name, row) {
  const text = randomFormula(row, 3);
  const slip = below(400);
  return slip < 4 ? text + [" +", " / 0", " + Z9", ` + ${name}`][slip] : text;
}

let total = 0;
const errors = new Map();
const names = cellsBetween("A1", `J${ROWS}`);
for (let number = 0; number < SHEETS; number++) {
  const sheet = new Sheet();
  for (const name of names) sheet.set(name, randomEntry(name, Number(name.slice(1))));
  for (let edit = 0; edit < EDITS; edit++) {
    sheet.set(`${pick(COLUMNS)}1`, String(below(100)));
    sheet.values.clear();
    for (const name of names) {
      const value = sheet.value(name);
      if (typeof value === "string") errors.set(value, (errors.get(value) ?? 0) + 1);
      else total += value;
    }
  }
}
console.log(`total ${total.toFixed(3)}`);
for (const kind of [...errors.keys()].sort()) {
  console.log(kind.padEnd(8) + String(errors.get(kind)).padStart(6));
}
