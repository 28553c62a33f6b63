// A plucked string with fixed ends: the wave equation in one dimension, by leapfrog steps.
const N = 4000, STEPS = 60000;

function step(before, now, after, c2) {
  for (let i = 1; i < N - 1; i++) {
    after[i] = 2 * now[i] - before[i] + c2 * (now[i + 1] - 2 * now[i] + now[i - 1]);
  }
}

let before = new Float64Array(N), now = new Float64Array(N), after = new Float64Array(N);
for (let i = 1; i < N - 1; i++) {
  const x = i / (N - 1);
  before[i] = now[i] = x * x * (1 - x);
}
for (let t = 0; t < STEPS; t++) {
  step(before, now, after, 0.81);
  [before, now, after] = [now, after, before];
}
const squares = now.reduce((total, height) => total + height * height, 0);
console.log(squares.toFixed(9), now[Math.floor(N / 3)].toFixed(9));
