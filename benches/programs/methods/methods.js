class Shape {
  weight() { return this.area() * 2.5; }
}

class Circle extends Shape {
  constructor(radius) {
    super();
    this.radius = radius;
  }
  area() { return 3.14159 * this.radius * this.radius; }
}

class Rectangle extends Shape {
  constructor(width, height) {
    super();
    this.width = width;
    this.height = height;
  }
  area() { return this.width * this.height; }
}

class Triangle extends Shape {
  constructor(base, height) {
    super();
    this.base = base;
    this.height = height;
  }
  area() { return this.base * this.height / 2; }
}

class Square extends Rectangle {
  constructor(side) { super(side, side); }
}

class Ring extends Circle {
  constructor(radius, hole) {
    super(radius);
    this.hole = new Circle(hole);
  }
  area() { return super.area() - this.hole.area(); }
}

class Foil extends Rectangle {
  weight() { return this.area() * 0.1; }
}

function makeShapes(count, kinds) {
  const shapes = [];
  let state = 1;
  for (let i = 0; i < count; i++) {
    state = state * 16807 % 2147483647;
    const kind = state % kinds;
    const size = i % 10 + 1.5;
    if (kind === 0) shapes.push(new Circle(size));
    else if (kind === 1) shapes.push(new Rectangle(size, 2.5));
    else if (kind === 2) shapes.push(new Triangle(size, 3.5));
    else if (kind === 3) shapes.push(new Square(size));
    else if (kind === 4) shapes.push(new Ring(size, 0.5));
    else shapes.push(new Foil(size, 4.5));
  }
  return shapes;
}

function totalArea(shapes) {
  let total = 0;
  for (const shape of shapes) total += shape.area();
  return total;
}

function totalWeight(shapes) {
  let total = 0;
  for (const shape of shapes) total += shape.weight();
  return total;
}

const plain = makeShapes(1000, 3);
const mixed = makeShapes(300, 6);
let area = 0;
let weight = 0;
for (let pass = 0; pass < 10000; pass++) {
  area += totalArea(plain);
  weight += totalWeight(mixed);
}
console.log(`${area.toFixed(2)} ${weight.toFixed(2)}`);
