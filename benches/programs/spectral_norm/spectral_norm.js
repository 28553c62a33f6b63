function entry(i, j) {
  return 1 / ((i + j) * (i + j + 1) / 2 + i + 1);
}

function times(v, n) {
  const result = [];
  for (let i = 0; i < n; i++) {
    let total = 0;
    for (let j = 0; j < n; j++) total += entry(i, j) * v[j];
    result.push(total);
  }
  return result;
}

function timesTransposed(v, n) {
  const result = [];
  for (let i = 0; i < n; i++) {
    let total = 0;
    for (let j = 0; j < n; j++) total += entry(j, i) * v[j];
    result.push(total);
  }
  return result;
}

function spectralNorm(n) {
  let u = new Array(n).fill(1);
  let v = u;
  for (let step = 0; step < 20; step++) {
    v = u;
    u = timesTransposed(times(v, n), n);
  }
  let uv = 0;
  let vv = 0;
  for (let i = 0; i < n; i++) {
    uv += u[i] * v[i];
    vv += v[i] * v[i];
  }
  return Math.sqrt(uv / vv);
}

console.log(spectralNorm(1500).toFixed(9));
