// Pi, and the mean distance from a square's corner, sampled with a 32-bit xorshift generator.
const SAMPLES = 30000000;

function next(x) {
  x ^= x << 13;
  x ^= x >>> 17;
  return x ^ (x << 5);
}

function estimate() {
  let state = 2463534242 | 0, inside = 0, distance = 0;
  for (let i = 0; i < SAMPLES; i++) {
    const x = ((state = next(state)) >>> 0) / 4294967296;
    const y = ((state = next(state)) >>> 0) / 4294967296;
    const r = Math.sqrt(x * x + y * y);
    inside += (r < 1) | 0;
    distance += r;
  }
  return [4 * inside / SAMPLES, distance / SAMPLES];
}

const [pi, distance] = estimate();
console.log(pi.toFixed(9), distance.toFixed(12));
