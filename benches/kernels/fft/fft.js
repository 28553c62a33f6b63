// The power spectrum of a signal, averaged over frames, by an in-place radix-2 Fourier transform.
const N = 4096, FRAMES = 2000;
const cosines = new Float64Array(N / 2), sines = new Float64Array(N / 2);
const re = new Float64Array(N), im = new Float64Array(N), power = new Float64Array(N);

// The angle comes from halving a right angle, since `sin` and `cos` differ between runtimes.
function rootsOfUnity() {
  let c = 0, s = -1;
  for (let order = 4; order < N; order *= 2) {
    c = Math.sqrt((1 + c) / 2);
    s = s / (2 * c);
  }
  cosines[0] = 1;
  for (let k = 0; k < N / 2 - 1; k++) {
    cosines[k + 1] = cosines[k] * c - sines[k] * s;
    sines[k + 1] = cosines[k] * s + sines[k] * c;
  }
}

function fft() {
  for (let i = 1, j = 0; i < N; i++) {
    let bit = N >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) {
      const r = re[i], m = im[i];
      re[i] = re[j];
      im[i] = im[j];
      re[j] = r;
      im[j] = m;
    }
  }
  for (let size = 2, stride = N >> 1; size <= N; size <<= 1, stride >>= 1) {
    const half = size >> 1;
    for (let start = 0; start < N; start += size) {
      for (let k = 0; k < half; k++) {
        const a = start + k, b = a + half;
        const c = cosines[k * stride], s = sines[k * stride], ar = re[a], ai = im[a];
        const tr = re[b] * c - im[b] * s, ti = re[b] * s + im[b] * c;
        re[b] = ar - tr;
        im[b] = ai - ti;
        re[a] = ar + tr;
        im[a] = ai + ti;
      }
    }
  }
}

function addFrame(frame) {
  for (let i = 0; i < N; i++) re[i] = (i * 37 + frame) % 101 / 50 - 1;
  im.fill(0);
  fft();
  for (let i = 0; i < N; i++) power[i] += re[i] * re[i] + im[i] * im[i];
}

rootsOfUnity();
for (let frame = 0; frame < FRAMES; frame++) addFrame(frame);
const peak = power.indexOf(Math.max(...power.subarray(0, N / 2)));
const total = power.reduce((a, b) => a + b);
console.log(`${peak} ${(power[peak] / FRAMES).toFixed(6)} ${(total / FRAMES).toFixed(6)}`);
