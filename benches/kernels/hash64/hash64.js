// 64-bit hashing: keys from splitmix64, each replaced again and again by FNV-1a of its bytes.
// A word is a pair of 32-bit halves, because BigInt would allocate.
const N = 100000, BATCHES = 60, PASSES = 4;
const lows = new Int32Array(N), highs = new Int32Array(N), digest = new Int32Array(2);

// The high half of a product of two words.
function productHigh(high, low, otherHigh, otherLow) {
  const a0 = low & 0xffff, a1 = low >>> 16, b0 = otherLow & 0xffff, b1 = otherLow >>> 16;
  const first = (Math.imul(a1, b0) + (Math.imul(a0, b0) >>> 16)) | 0;
  const second = (Math.imul(a0, b1) + (first & 0xffff)) | 0;
  const carried = (Math.imul(a1, b1) + (first >>> 16) + (second >>> 16)) | 0;
  return (carried + Math.imul(high, otherLow) + Math.imul(low, otherHigh)) | 0;
}

function carry(a, b) {
  return ((a & b) | ((a | b) & ~(a + b))) >>> 31;
}

function splitmix64(seed) {
  let stateLow = seed, stateHigh = 0;
  for (let i = 0; i < N; i++) {
    stateHigh = (stateHigh + (0x9e3779b9 | 0) + carry(stateLow, 0x7f4a7c15)) | 0;
    stateLow = (stateLow + 0x7f4a7c15) | 0;
    let low = stateLow ^ ((stateLow >>> 30) | (stateHigh << 2));
    let high = productHigh(stateHigh ^ (stateHigh >>> 30), low, 0xbf58476d | 0, 0x1ce4e5b9);
    low = Math.imul(low, 0x1ce4e5b9);
    low ^= (low >>> 27) | (high << 5);
    high = productHigh(high ^ (high >>> 27), low, 0x94d049bb | 0, 0x133111eb);
    low = Math.imul(low, 0x133111eb);
    lows[i] = low ^ ((low >>> 31) | (high << 1));
    highs[i] = high ^ (high >>> 31);
  }
}

// The prime is 2 ** 40 + 0x1b3.
function fnv1aAll() {
  for (let i = 0; i < N; i++) {
    const keyLow = lows[i], keyHigh = highs[i];
    let low = 0x84222325 | 0, high = 0xcbf29ce4 | 0;
    for (let shift = 0; shift < 64; shift += 8) {
      low ^= ((shift < 32 ? keyLow : keyHigh) >>> (shift & 31)) & 0xff;
      const carried = ((low >>> 16) * 0x1b3 + (((low & 0xffff) * 0x1b3) >>> 16)) >>> 16;
      high = (Math.imul(high, 0x1b3) + (low << 8) + carried) | 0;
      low = Math.imul(low, 0x1b3);
    }
    lows[i] = low;
    highs[i] = high;
  }
}

function addAll() {
  let high = digest[0], low = digest[1];
  for (let i = 0; i < N; i++) {
    high = (high + highs[i] + carry(low, lows[i])) | 0;
    low = (low + lows[i]) | 0;
  }
  digest[0] = high;
  digest[1] = low;
}

for (let batch = 0; batch < BATCHES; batch++) {
  splitmix64(batch);
  for (let pass = 0; pass < PASSES; pass++) fnv1aAll();
  addAll();
}
console.log(Array.from(digest, (half) => (half >>> 0).toString(16).padStart(8, "0")).join(""));
