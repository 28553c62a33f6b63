// JavaScript has no tuples to use as keys, so a place is the number x * HEIGHT + y.
const TRIPS = 100;
const WIDTH = 160;
const HEIGHT = 120;
const STEPS = [[1, 0], [0, 1], [-1, 0], [0, -1]];
const COSTS = { ".": 1, ",": 2, "~": 5 };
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

class Heap {
  constructor(compare) {
    this.items = [];
    this.compare = compare;
  }

  isEmpty() {
    return this.items.length === 0;
  }

  push(item) {
    const { items, compare } = this;
    let i = items.length;
    items.push(item);
    while (i > 0) {
      const parent = (i - 1) >> 1;
      if (compare(items[parent], item) <= 0) break;
      items[i] = items[parent];
      i = parent;
    }
    items[i] = item;
  }

  pop() {
    const { items, compare } = this;
    const least = items[0];
    const item = items.pop();
    if (items.length === 0) return least;
    let i = 0;
    while (2 * i + 1 < items.length) {
      let child = 2 * i + 1;
      if (child + 1 < items.length && compare(items[child + 1], items[child]) < 0) child++;
      if (compare(item, items[child]) <= 0) break;
      items[i] = items[child];
      i = child;
    }
    items[i] = item;
    return least;
  }
}

const placeAt = (x, y) => x * HEIGHT + y;
const xOf = (place) => Math.floor(place / HEIGHT);
const yOf = (place) => place % HEIGHT;

function rocksAround(rock, x, y) {
  let count = 0;
  for (let j = y - 1; j <= y + 1; j++) {
    for (let i = x - 1; i <= x + 1; i++) count += rock[j][i];
  }
  return count;
}

function makeCave() {
  const makeRow = () => Array.from({ length: WIDTH }, () => Number(below(100) < 44));
  let rock = Array.from({ length: HEIGHT }, makeRow);
  for (let round = 0; round < 3; round++) {
    const smoothed = Array.from({ length: HEIGHT }, () => new Array(WIDTH).fill(1));
    for (let y = 1; y < HEIGHT - 1; y++) {
      for (let x = 1; x < WIDTH - 1; x++) smoothed[y][x] = Number(rocksAround(rock, x, y) >= 5);
    }
    rock = smoothed;
  }
  return rock.map((row) => row.map((solid) => (solid ? "#" : pick("...,,~"))).join(""));
}

function neighbours(cave, place) {
  const x = xOf(place);
  const y = yOf(place);
  const open = [];
  for (const [dx, dy] of STEPS) {
    if (cave[y + dy][x + dx] !== "#") open.push(placeAt(x + dx, y + dy));
  }
  return open;
}

function flood(cave, start, seen) {
  const chamber = [start];
  seen.add(start);
  for (let next = 0; next < chamber.length; next++) {
    for (const place of neighbours(cave, chamber[next])) {
      if (seen.has(place)) continue;
      seen.add(place);
      chamber.push(place);
    }
  }
  return chamber;
}

function findChambers(cave) {
  const chambers = [];
  const seen = new Set();
  for (let y = 0; y < HEIGHT; y++) {
    for (let x = 0; x < WIDTH; x++) {
      const place = placeAt(x, y);
      if (cave[y][x] !== "#" && !seen.has(place)) chambers.push(flood(cave, place, seen));
    }
  }
  return chambers;
}

function distance(a, b) {
  return Math.abs(xOf(a) - xOf(b)) + Math.abs(yOf(a) - yOf(b));
}

function traceBack(cameFrom, goal) {
  const path = [goal];
  while (cameFrom.has(path.at(-1))) path.push(cameFrom.get(path.at(-1)));
  return path.reverse();
}

const byPromise = (a, b) => a.estimate - b.estimate || a.cost - b.cost || a.place - b.place;

function plan(cave, start, goal) {
  const frontier = new Heap(byPromise);
  const cheapest = new Map([[start, 0]]);
  const cameFrom = new Map();
  let expanded = 0;
  frontier.push({ estimate: distance(start, goal), cost: 0, place: start });
  while (!frontier.isEmpty()) {
    const { cost, place } = frontier.pop();
    if (place === goal) return { path: traceBack(cameFrom, goal), cost, expanded };
    if (cost > cheapest.get(place)) continue;
    expanded++;
    for (const next of neighbours(cave, place)) {
      const nextCost = cost + COSTS[cave[yOf(next)][xOf(next)]];
      if (nextCost < (cheapest.get(next) ?? Infinity)) {
        cheapest.set(next, nextCost);
        cameFrom.set(next, place);
        frontier.push({ estimate: nextCost + distance(next, goal), cost: nextCost, place: next });
      }
    }
  }
  throw new Error("no route");
}

const cave = makeCave();
const chambers = findChambers(cave);
const largest = chambers.reduce((a, b) => (b.length > a.length ? b : a), []);
console.log(`${chambers.length} chambers, the largest of ${largest.length} places`);

let [steps, totalCost, totalExpanded, wet] = [0, 0, 0, 0];
for (let trip = 0; trip < TRIPS; trip++) {
  const { path, cost, expanded } = plan(cave, pick(largest), pick(largest));
  steps += path.length - 1;
  totalCost += cost;
  totalExpanded += expanded;
  for (const place of path.slice(1)) {
    if (cave[yOf(place)][xOf(place)] === "~") wet++;
  }
}
console.log(`${steps} steps, ${wet} of them wet, cost ${totalCost}, ${totalExpanded} places expanded`);
