// The shortest paths between all pairs of a graph's nodes, on a table of int rows.
const N = 700, FAR = 1000000000;

function relax(row, onward, firstLeg) {
  for (let j = 0; j < N; j++) {
    const through = (firstLeg + onward[j]) | 0;
    if (through < row[j]) row[j] = through;
  }
}

function main() {
  const dist = Array.from({ length: N }, () => new Int32Array(N).fill(FAR));
  let state = 11;
  for (let i = 0; i < N; i++) {
    for (let edge = 0; edge < 8; edge++) {
      state = state * 48271 % 2147483647;
      dist[i][state % N] = 1 + Math.floor(state / N) % 100;
    }
    dist[i][i] = 0;
  }
  for (let k = 0; k < N; k++) {
    for (let i = 0; i < N; i++) relax(dist[i], dist[k], dist[i][k]);
  }
  let total = 0, longest = 0;
  for (const row of dist) {
    for (let j = 0; j < N; j++) {
      if (row[j] === FAR) continue;
      total += row[j];
      longest = Math.max(longest, row[j]);
    }
  }
  console.log(`${total} ${longest}`);
}

main();
