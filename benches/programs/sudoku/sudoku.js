const ROUNDS = 18;
const DIGITS = "123456789";
const PUZZLES = [
  "..3.2.6..9..3.5..1..18.64....81.29..7.......8..67.82....26.95..8..2.3..9..5.1.3..",
  "4.....8.5.3..........7......2.....6.....8.4......1.......6.3.7.5..2.....1.4......",
  "85...24..72......9..4.........1.7..23.5...9...4...........8..7..17..........36.4.",
  "..53.....8......2..7..1.5..4....53...1..7...6..32...8..6.5....9..4....3......97..",
  "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..",
];
let guesses = 0;
let seed = 42;

function nextRandom() {
  seed = (seed * 48271) % 2147483647;
  return seed;
}

function below(limit) {
  return nextRandom() % limit;
}

function shuffled(items) {
  const result = [...items];
  for (let i = result.length - 1; i > 0; i--) {
    const j = below(i + 1);
    [result[i], result[j]] = [result[j], result[i]];
  }
  return result;
}

function tabulate(length, make) {
  return Array.from({ length }, (_, i) => make(i));
}

function makeUnits() {
  const units = [];
  for (let i = 0; i < 9; i++) {
    const corner = Math.floor(i / 3) * 27 + (i % 3) * 3;
    units.push(tabulate(9, (j) => i * 9 + j));
    units.push(tabulate(9, (j) => j * 9 + i));
    units.push(tabulate(9, (j) => corner + Math.floor(j / 3) * 9 + (j % 3)));
  }
  return units;
}

function findPeers(cell) {
  const peers = [];
  for (const unit of UNITS_OF[cell]) {
    for (const other of unit) {
      if (other !== cell && !peers.includes(other)) peers.push(other);
    }
  }
  return peers;
}

const UNITS = makeUnits();
const UNITS_OF = tabulate(81, (cell) => UNITS.filter((unit) => unit.includes(cell)));
const PEERS = tabulate(81, findPeers);

function assign(grid, cell, digit) {
  for (const other of grid[cell].replace(digit, "")) {
    if (!eliminate(grid, cell, other)) return false;
  }
  return true;
}

function eliminate(grid, cell, digit) {
  if (!grid[cell].includes(digit)) return true;
  const left = grid[cell].replace(digit, "");
  grid[cell] = left;
  if (left === "") return false;
  if (left.length === 1) {
    for (const peer of PEERS[cell]) {
      if (!eliminate(grid, peer, left)) return false;
    }
  }
  for (const unit of UNITS_OF[cell]) {
    const places = unit.filter((place) => grid[place].includes(digit));
    if (places.length === 0) return false;
    if (places.length === 1 && !assign(grid, places[0], digit)) return false;
  }
  return true;
}

function search(grid) {
  let best = -1;
  let fewest = 10;
  for (let cell = 0; cell < grid.length; cell++) {
    const count = grid[cell].length;
    if (count > 1 && count < fewest) {
      best = cell;
      fewest = count;
    }
  }
  if (best < 0) return grid;
  for (const digit of grid[best]) {
    guesses++;
    const attempt = grid.slice();
    const solution = assign(attempt, best, digit) && search(attempt);
    if (solution) return solution;
  }
  return null;
}

function solve(puzzle) {
  const grid = new Array(81).fill(DIGITS);
  for (let cell = 0; cell < puzzle.length; cell++) {
    if (puzzle[cell] !== "." && !assign(grid, cell, puzzle[cell])) return null;
  }
  return search(grid);
}

function shuffledLines() {
  return shuffled([0, 3, 6]).flatMap((band) => shuffled([0, 1, 2]).map((line) => band + line));
}

function disguise(puzzle) {
  const names = shuffled(DIGITS);
  const rows = shuffledLines();
  const columns = shuffledLines();
  let result = "";
  for (const row of rows) {
    for (const column of columns) {
      const given = puzzle[row * 9 + column];
      result += given === "." ? given : names[Number(given) - 1];
    }
  }
  return result;
}

PUZZLES.forEach((puzzle, i) => {
  let corners = 0;
  let solution = "";
  guesses = 0;
  for (let round = 0; round < ROUNDS; round++) {
    solution = solve(disguise(puzzle)).join("");
    corners += Number(solution.slice(0, 3));
  }
  const lastRow = solution.slice(-9);
  console.log(`puzzle ${i + 1}: ${guesses} guesses, corners ${corners}, last row ${lastRow}`);
});
