function scaledArctan(x, scale) {
  let power = scale / x;
  let total = power;
  for (let k = 1; power !== 0n; k++) {
    power /= x * x;
    const term = power / BigInt(2 * k + 1);
    if (k % 2 === 1) total -= term;
    else total += term;
  }
  return total;
}

function factorial(n) {
  let product = 1n;
  for (let i = 2n; i <= n; i++) product *= i;
  return product;
}

function report(number) {
  const digits = number.toString();
  let total = 0;
  for (let i = 0; i < digits.length; i++) total += digits.charCodeAt(i) - 48;
  console.log(`${digits.slice(0, 20)} ${digits.length} ${total}`);
}

const scale = 10n ** 14000n;
report(scaledArctan(5n, scale) * 16n - scaledArctan(239n, scale) * 4n);
const product = factorial(5000n);
report(product * product);
