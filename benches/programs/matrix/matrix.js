function makeMatrix(n, shift) {
  const rows = [];
  for (let i = 0; i < n; i++) {
    const row = [];
    for (let j = 0; j < n; j++) row.push(((i * j + shift) % 17 + 0.5) / (8 * n));
    rows.push(row);
  }
  return rows;
}

function multiply(a, b, n) {
  const product = [];
  for (let i = 0; i < n; i++) {
    const row = [];
    for (let j = 0; j < n; j++) {
      let total = 0;
      for (let k = 0; k < n; k++) total += a[i][k] * b[k][j];
      row.push(total);
    }
    product.push(row);
  }
  return product;
}

const n = 160;
const factor = makeMatrix(n, 3);
let power = makeMatrix(n, 5);
for (let step = 0; step < 24; step++) power = multiply(power, factor, n);
let trace = 0;
for (let i = 0; i < n; i++) trace += power[i][i];
console.log(trace.toFixed(9));
