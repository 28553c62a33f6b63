const STEPS = 180;
const [FISH, PIKE] = [600, 4];
const [SIZE, SIGHT, PERSONAL_SPACE] = [600, 25, 8];
// JavaScript has no tuples to use as keys, so a square is the number column * STRIDE + row.
const STRIDE = 32;
let seed = 42;

function nextRandom() {
  seed = (seed * 48271) % 2147483647;
  return seed;
}

function fraction() {
  return nextRandom() / 2147483647;
}

const vector = (x, y) => ({ x, y });
const ZERO = vector(0, 0);
const add = (a, b) => vector(a.x + b.x, a.y + b.y);
const subtract = (a, b) => vector(a.x - b.x, a.y - b.y);
const scale = (v, factor) => vector(v.x * factor, v.y * factor);
const length = (v) => Math.sqrt(v.x * v.x + v.y * v.y);
const wrap = (x) => (x < 0 ? x + SIZE : x >= SIZE ? x - SIZE : x);

function limit(v, most) {
  const size = length(v);
  return size > most ? scale(v, most / size) : v;
}

class Swimmer {
  constructor() {
    this.position = vector(fraction() * SIZE, fraction() * SIZE);
    this.velocity = vector(fraction() * 4 - 2, fraction() * 4 - 2);
  }

  swim(force) {
    this.velocity = limit(add(this.velocity, force), this.topSpeed());
    const { x, y } = add(this.position, this.velocity);
    this.position = vector(wrap(x), wrap(y));
  }
}

class Fish extends Swimmer {
  topSpeed() {
    return 3;
  }

  isHunter() {
    return false;
  }

  steer(neighbours) {
    let [centre, heading, away] = [ZERO, ZERO, ZERO];
    let friends = 0;
    for (const { other, offset, distance } of neighbours) {
      if (other.isHunter() || distance < PERSONAL_SPACE) {
        const urgency = other.isHunter() ? 2 : 0.4;
        away = subtract(away, scale(offset, urgency / (distance + 0.1)));
      } else {
        centre = add(centre, offset);
        heading = add(heading, subtract(other.velocity, this.velocity));
        friends++;
      }
    }
    if (friends === 0) return away;
    const together = add(scale(centre, 0.01), scale(heading, 0.1));
    return add(away, scale(together, 1 / friends));
  }
}

class Pike extends Swimmer {
  bites = 0;

  topSpeed() {
    return 3.5;
  }

  isHunter() {
    return true;
  }

  steer(neighbours) {
    let chase = ZERO;
    let nearest = SIGHT;
    for (const { other, offset, distance } of neighbours) {
      if (distance < nearest && !other.isHunter()) {
        chase = offset;
        nearest = distance;
      }
    }
    if (nearest < 5) this.bites++;
    return limit(chase, 0.5);
  }
}

function squareOf({ position }) {
  return Math.floor(position.x / SIGHT) * STRIDE + Math.floor(position.y / SIGHT);
}

function sortIntoSquares(swimmers) {
  const squares = new Map();
  for (const swimmer of swimmers) {
    const square = squareOf(swimmer);
    if (squares.has(square)) squares.get(square).push(swimmer);
    else squares.set(square, [swimmer]);
  }
  return squares;
}

function neighboursOf(swimmer, squares) {
  const square = squareOf(swimmer);
  const found = [];
  for (let dx = -1; dx <= 1; dx++) {
    for (let dy = -1; dy <= 1; dy++) {
      for (const other of squares.get(square + dx * STRIDE + dy) ?? []) {
        if (other === swimmer) continue;
        const offset = subtract(other.position, swimmer.position);
        const distance = length(offset);
        if (distance < SIGHT) found.push({ other, offset, distance });
      }
    }
  }
  return found;
}

const school = Array.from({ length: FISH }, () => new Fish());
const hunters = Array.from({ length: PIKE }, () => new Pike());
const swimmers = [...school, ...hunters];
for (let step = 1; step <= STEPS; step++) {
  const squares = sortIntoSquares(swimmers);
  const forces = swimmers.map((swimmer) => swimmer.steer(neighboursOf(swimmer, squares)));
  swimmers.forEach((swimmer, i) => swimmer.swim(forces[i]));
  if (step % Math.floor(STEPS / 4) === 0) {
    const drift = length(school.reduce((total, fish) => add(total, fish.velocity), ZERO)) / FISH;
    const bites = hunters.reduce((total, pike) => total + pike.bites, 0);
    console.log(`step ${step}: ${squares.size} squares, drift ${drift.toFixed(6)}, ${bites} bites`);
  }
}
