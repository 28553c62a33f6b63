// Which nodes of a graph reach which: Warshall's closure on rows of bits packed into words.
const N = 4096, WORDS = N >> 5;
// The padding keeps a column of words from falling into a few sets of the cache.
const STRIDE = WORDS + 16;
const reach = new Int32Array(N * STRIDE);

function countBits(x) {
  x = x - ((x >>> 1) & 0x55555555);
  x = (x & 0x33333333) + ((x >>> 2) & 0x33333333);
  return Math.imul((x + (x >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

function unite(row, other) {
  for (const end = row + WORDS; row < end; row += 4, other += 4) {
    reach[row] |= reach[other];
    reach[row + 1] |= reach[other + 1];
    reach[row + 2] |= reach[other + 2];
    reach[row + 3] |= reach[other + 3];
  }
}

function passThrough(k) {
  const other = k * STRIDE, word = k >> 5, bit = 1 << (k & 31);
  for (let row = 0; row < N * STRIDE; row += STRIDE) {
    if (reach[row + word] & bit) unite(row, other);
  }
}

let state = 5;
for (let i = 0; i < N; i++) {
  for (let edge = 0; edge < i % 9; edge++) {
    state = state * 48271 % 2147483647;
    const j = state % N;
    reach[i * STRIDE + (j >> 5)] |= 1 << (j & 31);
  }
}
for (let k = 0; k < N; k++) passThrough(k);
console.log(`${reach.reduce((pairs, word) => pairs + countBits(word), 0)}`);
