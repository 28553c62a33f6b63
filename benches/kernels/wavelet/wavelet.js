// Denoising a signal at many thresholds, by the Daubechies-4 wavelet transform and its inverse.
const SIZE = 8192, TRIALS = 3000, ROOT3 = Math.sqrt(3), NORM = 4 * Math.sqrt(2);
const H0 = (1 + ROOT3) / NORM, H1 = (3 + ROOT3) / NORM;
const H2 = (3 - ROOT3) / NORM, H3 = (1 - ROOT3) / NORM;
const clean = new Float64Array(SIZE), noisy = new Float64Array(SIZE);
const a = new Float64Array(SIZE), work = new Float64Array(SIZE + 2);

function split(n) {
  work.set(a.subarray(0, n));
  work[n] = a[0];
  work[n + 1] = a[1];
  for (let i = 0, half = n >> 1; i < half; i++) {
    const p = work[2 * i], q = work[2 * i + 1], r = work[2 * i + 2], s = work[2 * i + 3];
    a[i] = H0 * p + H1 * q + H2 * r + H3 * s;
    a[half + i] = H3 * p - H2 * q + H1 * r - H0 * s;
  }
}

function merge(n) {
  work.set(a.subarray(0, n));
  const half = n >> 1;
  let p = work[half - 1], q = work[n - 1];
  for (let i = 0; i < half; i++) {
    const r = work[i], s = work[half + i];
    a[2 * i] = H2 * p + H1 * q + H0 * r + H3 * s;
    a[2 * i + 1] = H3 * p - H0 * q + H1 * r - H2 * s;
    p = r;
    q = s;
  }
}

function denoise(threshold) {
  a.set(noisy);
  for (let n = SIZE; n >= 4; n >>= 1) split(n);
  for (let i = 2; i < SIZE; i++) if (Math.abs(a[i]) < threshold) a[i] = 0;
  for (let n = 4; n <= SIZE; n <<= 1) merge(n);
  let error = 0;
  for (let i = 0; i < SIZE; i++) error += (a[i] - clean[i]) * (a[i] - clean[i]);
  return error;
}

let state = 9;
for (let i = 0; i < SIZE; i++) {
  clean[i] = (i % 1500 / 750 - 1) * (i / SIZE);
  state = state * 16807 % 2147483647;
  noisy[i] = clean[i] + (state / 2147483647 - 0.5) * 0.4;
}
let best = 0, least = Infinity, total = 0;
for (let trial = 0; trial < TRIALS; trial++) {
  const error = denoise(trial / 5000);
  total += error;
  if (error < least) best = trial, least = error;
}
console.log(`${best} ${least.toFixed(8)} ${total.toFixed(5)}`);
