function powerMod(base, exponent, modulus) {
  let result = 1;
  while (exponent > 0) {
    if (exponent % 2 === 1) result = result * base % modulus;
    base = base * base % modulus;
    exponent >>= 1;
  }
  return result;
}

function passes(n, witness) {
  let odd = n - 1;
  let halvings = 0;
  while (odd % 2 === 0) {
    odd >>= 1;
    halvings++;
  }
  let x = powerMod(witness, odd, n);
  if (x === 1) return true;
  for (let i = 0; i < halvings; i++) {
    if (x === n - 1) return true;
    x = x * x % n;
  }
  return false;
}

let count = 0;
let checksum = 0;
for (let n = 50000001; n < 51000000; n += 2) {
  if (passes(n, 2) && passes(n, 7) && passes(n, 61)) {
    count++;
    checksum = (checksum * 31 + n) % 1000000007;
  }
}
console.log(`${count} ${checksum}`);
