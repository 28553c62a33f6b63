// Binomial coefficients from factorials, and a product of polynomials, modulo primes near 1e9.
const LARGER = 500000, SMALLER = 400000, TERMS = 4000;
const factorial = new Int32Array(LARGER + 1), inverse = new Int32Array(LARGER + 1);

// (a * b + c) % m without BigInt. Floats give the nearest quotient, and 32 bits hold what is left.
function multiplyAdd(a, b, c, m, reciprocal) {
  const quotient = ((a * reciprocal) * b + (c * reciprocal + 0.5)) | 0;
  const rest = (Math.imul(a, b) + c - Math.imul(quotient, m)) | 0;
  return rest + ((rest >> 31) & m);
}

function power(base, exponent, m) {
  let result = 1;
  for (; exponent > 0; exponent >>= 1) {
    if (exponent & 1) result = multiplyAdd(result, base, 0, m, 1 / m);
    base = multiplyAdd(base, base, 0, m, 1 / m);
  }
  return result;
}

function binomials(n, m) {
  const reciprocal = 1 / m, row = new Int32Array(TERMS);
  factorial[0] = 1;
  for (let i = 1; i <= n; i++) factorial[i] = multiplyAdd(i, factorial[i - 1], 0, m, reciprocal);
  inverse[n] = power(factorial[n], m - 2, m);
  for (let i = n; i > 0; i--) inverse[i - 1] = multiplyAdd(i, inverse[i], 0, m, reciprocal);
  for (let k = 0; k < TERMS; k++) {
    const falling = multiplyAdd(factorial[n], inverse[k], 0, m, reciprocal);
    row[k] = multiplyAdd(falling, inverse[n - k], 0, m, reciprocal);
  }
  return row;
}

function multiply(a, b, m) {
  const reciprocal = 1 / m, c = new Int32Array(2 * TERMS - 1);
  for (let i = 0; i < TERMS; i++) {
    const factor = a[i];
    for (let j = 0; j < TERMS; j++) c[i + j] = multiplyAdd(factor, b[j], c[i + j], m, reciprocal);
  }
  return c;
}

for (const m of [1000000007, 1000000009, 998244353]) {
  const product = multiply(binomials(LARGER, m), binomials(SMALLER, m), m);
  console.log(`${product[TERMS - 1]} ${product.reduce((a, b) => a + b) % m}`);
}
