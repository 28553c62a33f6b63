const WIDTH = 64;
const HEIGHT = 20;
const SAMPLES = 12;
const BOUNCES = 3;
const FAR = 1000;
const NEAR = 0.0001;
let rays = 0;

// Lox has no maths library, so these two take its steps.
function sqrt(x) {
  let guess = (x + 1) / 2;
  for (;;) {
    const better = (guess + x / guess) / 2;
    if (guess - better < 1e-9) return better;
    guess = better;
  }
}

function inOddStripe(x) {
  if (x < 0) x = 1 - x;
  for (let step = 1024; step >= 2; step /= 2) {
    if (x >= step) x -= step;
  }
  return x >= 1;
}

class Vector {
  constructor(x, y, z) {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  plus(other) { return new Vector(this.x + other.x, this.y + other.y, this.z + other.z); }
  minus(other) { return new Vector(this.x - other.x, this.y - other.y, this.z - other.z); }
  times(factor) { return new Vector(this.x * factor, this.y * factor, this.z * factor); }
  dot(other) { return this.x * other.x + this.y * other.y + this.z * other.z; }
  unit() { return this.times(1 / sqrt(this.dot(this))); }
}

class Shape {
  constructor(shine, next) {
    this.shine = shine;
    this.next = next;
  }

  brightnessAt() { return 0.9; }
}

class Sphere extends Shape {
  constructor(centre, radius, shine, next) {
    super(shine, next);
    this.centre = centre;
    this.radius = radius;
  }

  distanceAlong(origin, direction) {
    const offset = this.centre.minus(origin);
    const along = offset.dot(direction);
    const square = along * along - offset.dot(offset) + this.radius * this.radius;
    return square <= 0 ? null : along - sqrt(square);
  }

  normalAt(point) { return point.minus(this.centre).times(1 / this.radius); }
}

class Floor extends Shape {
  distanceAlong(origin, direction) { return direction.y >= 0 ? null : -origin.y / direction.y; }
  normalAt() { return new Vector(0, 1, 0); }

  brightnessAt(point) {
    return inOddStripe(point.x) === inOddStripe(point.z) ? 0.2 : super.brightnessAt(point);
  }
}

const sun = new Vector(-2, 3, -1.5).unit();
let scene = new Floor(0.1, null);
for (let i = 0; i < 3; i++) {
  for (let j = 0; j < 3; j++) {
    const radius = 0.5 + 0.2 * j;
    const centre = new Vector(2.5 * i - 3 + 0.5 * j, radius, 2.5 * j);
    scene = new Sphere(centre, radius, 0.2 + 0.25 * i, scene);
  }
}

function firstHit(origin, direction) {
  rays++;
  let hit = null;
  for (let shape = scene; shape !== null; shape = shape.next) {
    const distance = shape.distanceAlong(origin, direction);
    if (distance !== null && distance > NEAR && distance < FAR) {
      if (hit === null || distance < hit.distance) hit = { shape, distance };
    }
  }
  return hit;
}

function trace(origin, direction, bounces) {
  const hit = firstHit(origin, direction);
  if (hit === null) return 0.05;
  const { shape, distance } = hit;
  const point = origin.plus(direction.times(distance));
  const normal = shape.normalAt(point);
  let light = 0.15;
  const facing = normal.dot(sun);
  if (facing > 0 && firstHit(point, sun) === null) light += facing;
  const own = light * shape.brightnessAt(point);
  if (bounces === 0) return own;
  const mirrored = direction.minus(normal.times(2 * direction.dot(normal)));
  return own * (1 - shape.shine) + trace(point, mirrored, bounces - 1) * shape.shine;
}

function shade(brightness) {
  if (brightness < 0.1) return " ";
  if (brightness < 0.25) return ".";
  if (brightness < 0.4) return ":";
  if (brightness < 0.55) return "+";
  if (brightness < 0.7) return "*";
  return "#";
}

function pixel(column, row) {
  const eye = new Vector(0, 2.5, -5);
  let total = 0;
  for (let i = 0; i < SAMPLES; i++) {
    for (let j = 0; j < SAMPLES; j++) {
      const x = (column + i / SAMPLES) / WIDTH - 0.5;
      const y = (row + j / SAMPLES) / HEIGHT;
      total += trace(eye, new Vector(1.4 * x, 0.1 - 0.8 * y, 1).unit(), BOUNCES);
    }
  }
  return total / (SAMPLES * SAMPLES);
}

for (let row = 0; row < HEIGHT; row++) {
  let line = "";
  for (let column = 0; column < WIDTH; column++) line += shade(pixel(column, row));
  console.log(line);
}
console.log(`${rays}`);
