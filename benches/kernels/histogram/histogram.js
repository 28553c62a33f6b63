// Histograms of bell-shaped measurements, with counts and sums, for many numbers of bins.
const N = 500000, MOST_BINS = 1050;
const samples = new Float64Array(N), sums = new Float64Array(MOST_BINS);
const counts = new Int32Array(MOST_BINS);

function measure() {
  let state = 12345, low = Infinity, high = -Infinity;
  for (let i = 0; i < N; i++) {
    let total = 0;
    for (let draw = 0; draw < 4; draw++) {
      state = (Math.imul(state, 1664525) + 1013904223) | 0;
      total += (state >>> 0) / 4294967296;
    }
    samples[i] = total;
    if (total < low) low = total;
    if (total > high) high = total;
  }
  return [low, high];
}

function tally(bins, low, scale) {
  for (let i = 0; i < N; i++) {
    const x = samples[i];
    let bin = ((x - low) * scale) | 0;
    if (bin === bins) bin = bins - 1;
    counts[bin]++;
    sums[bin] += x;
  }
}

const [low, high] = measure();
let fullest = 0, modes = 0;
for (let bins = 50; bins < MOST_BINS; bins += 4) {
  counts.fill(0);
  sums.fill(0);
  tally(bins, low, bins / (high - low));
  const peak = counts.indexOf(Math.max(...counts));
  fullest += counts[peak];
  modes += sums[peak] / counts[peak];
}
console.log(`${fullest} ${modes.toFixed(9)}`);
