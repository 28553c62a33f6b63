// Poisson's equation on a grid, by conjugate gradients on a sparse (CSR) matrix.
const SIDE = 120, N = SIDE * SIDE, LOADS = 4;
const starts = new Int32Array(N + 1), columns = new Int32Array(5 * N);
const values = new Float64Array(5 * N);
const [b, x, q, r, p] = Array.from({ length: 5 }, () => new Float64Array(N));

function laplacian() {
  let count = 0;
  const add = (column, value) => {
    columns[count] = column;
    values[count++] = value;
  };
  for (let i = 0; i < N; i++) {
    if (i >= SIDE) add(i - SIDE, -1);
    if (i % SIDE > 0) add(i - 1, -1);
    add(i, 4);
    if (i % SIDE < SIDE - 1) add(i + 1, -1);
    if (i < N - SIDE) add(i + SIDE, -1);
    starts[i + 1] = count;
  }
}

function times(from, to) {
  for (let i = 0; i < N; i++) {
    let total = 0;
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      total += values[k] * from[columns[k]];
    }
    to[i] = total;
  }
}

function dot(u, v) {
  let total = 0;
  for (let i = 0; i < N; i++) total += u[i] * v[i];
  return total;
}

function step(residual) {
  times(p, q);
  const alpha = residual / dot(p, q);
  for (let i = 0; i < N; i++) {
    x[i] += alpha * p[i];
    r[i] -= alpha * q[i];
  }
  const next = dot(r, r), beta = next / residual;
  for (let i = 0; i < N; i++) p[i] = r[i] + beta * p[i];
  return next;
}

function solve() {
  x.fill(0);
  r.set(b);
  p.set(b);
  let steps = 0;
  for (let residual = dot(r, r); residual > 1e-16; steps++) residual = step(residual);
  return steps;
}

laplacian();
for (let load = 0; load < LOADS; load++) {
  for (let i = 0; i < N; i++) b[i] = (i * 7 % (11 + load) + 1) / 1000;
  console.log(`${solve()} ${dot(x, b).toFixed(9)}`);
}
