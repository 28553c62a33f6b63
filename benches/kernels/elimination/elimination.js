// Dense linear systems, solved by Gaussian elimination with partial pivoting.
const N = 360, SYSTEMS = 14;
const state = Float64Array.of(1);

function uniform() {
  const product = state[0] * 48271;
  state[0] = product - Math.floor(product / 2147483647) * 2147483647;
  return state[0] / 2147483647 - 0.5;
}

function fill(a, b) {
  for (let i = 0; i < N; i++) {
    const row = a[i];
    for (let j = 0; j < N; j++) row[j] = uniform();
    b[i] = uniform();
  }
}

function solve(a, b, x) {
  for (let k = 0; k < N; k++) {
    let pivot = k;
    for (let i = k + 1; i < N; i++) {
      if (Math.abs(a[i][k]) > Math.abs(a[pivot][k])) pivot = i;
    }
    const top = a[pivot], right = b[pivot];
    a[pivot] = a[k];
    b[pivot] = b[k];
    a[k] = top;
    b[k] = right;
    for (let i = k + 1; i < N; i++) {
      const row = a[i], factor = row[k] / top[k];
      for (let j = k; j < N; j++) row[j] -= factor * top[j];
      b[i] -= factor * right;
    }
  }
  for (let i = N - 1; i >= 0; i--) {
    const row = a[i];
    let rest = b[i];
    for (let j = i + 1; j < N; j++) rest -= row[j] * x[j];
    x[i] = rest / row[i];
  }
}

const a = Array.from({ length: N }, () => new Float64Array(N));
const b = new Float64Array(N), x = new Float64Array(N);
let total = 0;
for (let system = 0; system < SYSTEMS; system++) {
  fill(a, b);
  solve(a, b, x);
  for (let i = 0; i < N; i++) total += Math.abs(x[i]);
}
console.log(total.toFixed(6));
