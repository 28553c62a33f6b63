// Global alignment of pairs of DNA strands (Needleman-Wunsch), with a walk back through the table.
const N = 800, PAIRS = 120, GAP = -2;
const table = new Int32Array((N + 1) * (2 * N + 1));
const a = new Uint8Array(N), b = new Uint8Array(2 * N);
let state = 77;

function roll(n) {
  state = state * 48271 % 2147483647;
  return state % n;
}

// Without branches, which random bases would defeat.
const max = (x, y) => x - ((x - y) & ((x - y) >> 31));
const score = (x, y) => ((((x ^ y) - 1) >> 31) & 3) - 1;

function fillRow(i, m) {
  const row = i * (m + 1), up = row - m - 1, base = a[i - 1];
  let left = table[row] = i * GAP, diagonal = table[up];
  for (let j = 1; j <= m; j++) {
    const above = table[up + j];
    left = max(max(diagonal + score(base, b[j - 1]), above + GAP), left + GAP) | 0;
    table[row + j] = left;
    diagonal = above;
  }
}

function countGaps(m) {
  let i = N, j = m, gaps = 0;
  while (i > 0 && j > 0) {
    const at = i * (m + 1) + j;
    if (table[at] === table[at - m - 2] + score(a[i - 1], b[j - 1])) i--, j--;
    else if (table[at] === table[at - m - 1] + GAP) i--, gaps++;
    else j--, gaps++;
  }
  return gaps + i + j;
}

let total = 0, gaps = 0;
for (let pair = 0; pair < PAIRS; pair++) {
  let m = 0;
  for (let i = 0; i < N; i++) a[i] = roll(4);
  for (let i = 0; i < N; i++) {
    const fate = roll(20);
    if (fate === 0) continue;
    if (fate === 1) b[m++] = roll(4);
    b[m++] = fate > 16 ? roll(4) : a[i];
  }
  for (let j = 0; j <= m; j++) table[j] = j * GAP;
  for (let i = 1; i <= N; i++) fillRow(i, m);
  total += table[N * (m + 1) + m];
  gaps += countGaps(m);
}
console.log(`${total} ${gaps}`);
