// Heat spreading over a plate: a five-point stencil on a grid of rows.
const N = 200, STEPS = 5000;

function makePlate() {
  const plate = new Float64Array(N * N);
  for (let i = 0; i < N; i++) {
    for (let j = 0; j < N; j++) plate[i * N + j] = 20 + (i * 7 + j * 13) % 10;
  }
  return plate.fill(100, 0, N);
}

function step(u, v, alpha) {
  for (let i = 1; i < N - 1; i++) {
    for (let p = i * N + 1, end = p + N - 2; p < end; p++) {
      const around = u[p - N] + u[p + N] + u[p - 1] + u[p + 1];
      v[p] = u[p] + alpha * (around - 4 * u[p]);
    }
  }
}

let u = makePlate(), v = makePlate();
for (let t = 0; t < STEPS; t++) {
  step(u, v, 0.2);
  [u, v] = [v, u];
}
let total = 0;
for (let i = 0; i < N; i++) total += u.subarray(i * N, (i + 1) * N).reduce((a, b) => a + b);
console.log((total / (N * N)).toFixed(9), u[(N >> 2) * N + (N >> 1)].toFixed(9));
