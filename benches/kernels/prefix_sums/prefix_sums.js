// The richest square of each size in grids of ints, from a table of prefix sums.
const N = 300, M = N + 1, TURNS = 500;
const grid = new Int32Array(N * N), table = new Int32Array(M * M);

function summedAreas() {
  for (let i = 0; i < N; i++) {
    const row = i * N, above = i * M + 1;
    let running = 0;
    for (let j = 0; j < N; j++) {
      running = (running + grid[row + j]) | 0;
      table[above + M + j] = table[above + j] + running;
    }
  }
}

function richestSquare(size) {
  const down = size * M;
  let best = -1000000;
  for (let i = 0; i + size <= N; i++) {
    for (let p = i * M, last = p + N - size; p <= last; p++) {
      const total = (table[p + down + size] - table[p + size] - table[p + down] + table[p]) | 0;
      if (total > best) best = total;
    }
  }
  return best;
}

for (let p = 0; p < N * N; p++) grid[p] = p * p % 1009 % 19 - 9;
let total = 0;
for (let turn = 0; turn < TURNS; turn++) {
  for (let p = turn % N; p < N * N; p += N + 1) grid[p] = (p + turn) % 19 - 9;
  summedAreas();
  for (const size of [3, 10, 30, 100]) total += richestSquare(size);
}
console.log(`${total}`);
