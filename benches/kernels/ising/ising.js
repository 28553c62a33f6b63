// The Ising model at several temperatures, by Metropolis sweeps with a 64-bit congruential generator.
const N = 100, SWEEPS = 500;
const spins = new Int8Array(N * N), limits = new Float64Array(2);
// The generator's state, in halves: low, then high.
const state = Int32Array.of(12345, 0);

function next53() {
  const low = state[0], l0 = low & 0xffff, l1 = low >>> 16;
  const p0 = (Math.imul(l0, 0x7f2d) + 0x814f) | 0;
  const p1 = (Math.imul(l1, 0x7f2d) + (p0 >>> 16) + 0xf767) | 0;
  const p2 = (Math.imul(l0, 0x4c95) + (p1 & 0xffff)) | 0;
  const high = (Math.imul(l1, 0x4c95) + (p1 >>> 16) + (p2 >>> 16) + Math.imul(low, 0x5851f42d) +
    Math.imul(state[1], 0x4c957f2d) + 0x14057b7e) | 0;
  const next = (p2 << 16) | (p0 & 0xffff);
  state[0] = next;
  state[1] = high;
  return (high >>> 0) * 2097152 + (next >>> 11);
}

function sweep() {
  let flips = 0;
  for (let i = 0; i < N; i++) {
    const row = i * N, up = (i + N - 1) % N * N, down = (i + 1) % N * N;
    for (let j = 0; j < N; j++) {
      const field = spins[up + j] + spins[down + j] +
        spins[row + (j ? j - 1 : N - 1)] + spins[row + (j < N - 1 ? j + 1 : 0)];
      const halfCost = Math.imul(spins[row + j], field);
      if (halfCost <= 0 || next53() < limits[halfCost >> 2]) {
        spins[row + j] = -spins[row + j];
        flips++;
      }
    }
  }
  return flips;
}

function total() {
  let sum = 0;
  for (let i = 0; i < N * N; i++) sum += spins[i];
  return sum;
}

for (const chance of [0.12, 0.15, 0.17, 0.19, 0.25]) {
  limits.set([chance * 2 ** 53, chance * chance * 2 ** 53]);
  spins.fill(1);
  let flips = 0, magnetism = 0;
  for (let step = 0; step < SWEEPS; step++) {
    flips += sweep();
    magnetism += Math.abs(total());
  }
  console.log(`${chance.toFixed(2)} ${flips} ${magnetism}`);
}
