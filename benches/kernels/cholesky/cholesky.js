// Gaussian-process fits at several length scales, by Cholesky factors and forward substitution.
const N = 500, TRIALS = 10;
const l = new Float64Array(N * N), z = new Float64Array(N);
const xs = z.map((_, i) => i / 10 + i * 7 % 5 / 100);
const ys = z.map((_, i) => Math.abs(i % 60 - 30) / 15 - 1 + i * i % 13 / 50);

function covariance(scale) {
  for (let i = 0; i < N; i++) {
    for (let j = 0; j <= i; j++) {
      const d = (xs[i] - xs[j]) / scale;
      l[i * N + j] = 1 / (1 + d * d);
    }
    l[i * N + i] += 0.1;
  }
}

function factorRow(i) {
  const row = i * N;
  for (let j = 0; j <= i; j++) {
    const other = j * N;
    let s = 0;
    for (let k = 0; k < j; k++) s += l[row + k] * l[other + k];
    l[row + j] = j < i ? (l[row + j] - s) / l[other + j] : Math.sqrt(l[row + j] - s);
  }
}

function report(trial) {
  let misfit = 0, trace = 0;
  for (let i = 0; i < N; i++) {
    let s = 0;
    for (let k = 0; k < i; k++) s += l[i * N + k] * z[k];
    z[i] = (ys[i] - s) / l[i * N + i];
    misfit += z[i] * z[i];
    trace += l[i * N + i];
  }
  console.log(`${trial} ${misfit.toFixed(8)} ${trace.toFixed(8)}`);
}

for (let trial = 1; trial <= TRIALS; trial++) {
  covariance(trial / 4);
  for (let i = 0; i < N; i++) factorRow(i);
  report(trial);
}
