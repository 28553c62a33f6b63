// The even numbers whose least Goldbach prime sets a record, from a sieve of Eratosthenes.
const LIMIT = 12000000;
const composite = new Uint8Array(LIMIT + 1), primes = new Int32Array(LIMIT >> 3);

function sieve() {
  composite[0] = composite[1] = 1;
  for (let p = 2; p * p <= LIMIT; p++) {
    if (composite[p]) continue;
    for (let m = p * p; m <= LIMIT; m += p) composite[m] = 1;
  }
}

function collect() {
  let count = 0;
  for (let n = 2; n <= LIMIT; n++) {
    primes[count] = n;
    count += composite[n] ^ 1;
  }
  return count;
}

function search() {
  let record = 0, total = 0;
  for (let n = 4; n <= LIMIT; n += 2) {
    let k = 0;
    while (composite[n - primes[k]]) k++;
    total += primes[k];
    if (primes[k] > record) console.log(`${n} ${record = primes[k]}`);
  }
  return total;
}

sieve();
console.log(`${collect()} ${search()}`);
