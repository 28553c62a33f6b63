// JavaScript has no tuple keys. Packing both coordinates into one number is its fastest stand-in.
const SIDE = 10000, ORIGIN = 5000;

const pack = (x, y) => (x + ORIGIN) * SIDE + y + ORIGIN;
const xOf = (cell) => Math.floor(cell / SIDE) - ORIGIN;
const yOf = (cell) => cell % SIDE - ORIGIN;

function step(alive) {
  const neighbours = new Map();
  for (const key of alive) {
    const x = xOf(key), y = yOf(key);
    for (let dx = -1; dx < 2; dx++) {
      for (let dy = -1; dy < 2; dy++) {
        if (dx !== 0 || dy !== 0) {
          const cell = pack(x + dx, y + dy);
          neighbours.set(cell, (neighbours.get(cell) ?? 0) + 1);
        }
      }
    }
  }
  const survivors = new Set();
  for (const [cell, count] of neighbours) {
    if (count === 3 || (count === 2 && alive.has(cell))) survivors.add(cell);
  }
  return survivors;
}

let alive = new Set();
for (const [x, y] of [[1, 0], [3, 1], [0, 2], [1, 2], [4, 2], [5, 2], [6, 2]]) alive.add(pack(x, y));
for (let generation = 0; generation < 1200; generation++) alive = step(alive);
let spread = 0;
for (const cell of alive) spread += Math.abs(xOf(cell)) + Math.abs(yOf(cell));
console.log(`${alive.size} ${spread}`);
