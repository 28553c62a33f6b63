let total = 0;
let largest = 0;
for (let pass = 0; pass < 150; pass++) {
  const limit = 100000 + pass * 100;
  const isPrime = new Array(limit + 1).fill(true);
  for (let i = 2; i <= limit; i++) {
    if (isPrime[i]) {
      total++;
      largest = i;
      for (let multiple = i * 2; multiple <= limit; multiple += i) isPrime[multiple] = false;
    }
  }
}
console.log(`${total} ${largest}`);
