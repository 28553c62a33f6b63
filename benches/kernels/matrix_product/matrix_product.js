// Powers of a Markov chain's matrix, by the textbook product in i-j-k order.
const N = 200, STEPS = 40;

function multiply(a, b, c) {
  for (let i = 0; i < N; i++) {
    const row = i * N;
    for (let j = 0; j < N; j++) {
      let total = 0;
      for (let k = 0; k < N; k++) total += a[row + k] * b[k * N + j];
      c[row + j] = total;
    }
  }
}

const chain = new Float64Array(N * N);
for (let i = 0; i < N; i++) {
  const row = chain.subarray(i * N, (i + 1) * N);
  for (let j = 0; j < N; j++) row[j] = (i * j + 3 * i + j) % 23 + 1;
  row[i] += 20000;
  const weight = row.reduce((a, b) => a + b);
  for (let j = 0; j < N; j++) row[j] /= weight;
}

let power = chain.slice(), spare = new Float64Array(N * N);
for (let step = 0; step < STEPS; step++) {
  multiply(power, chain, spare);
  [power, spare] = [spare, power];
}
let trace = 0;
for (let i = 0; i < N; i++) trace += power[i * N + i];
console.log(trace.toFixed(12), power[N + 2].toFixed(12));
