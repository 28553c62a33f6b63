function adder(amount) {
  return (x) => x + amount;
}

function compose(f, g) {
  return (x) => g(f(x));
}

function counter() {
  let count = 0;
  return () => ++count;
}

function pipeline(numbers, shift) {
  const tick = counter();
  const transform = compose(adder(shift), (x) => x * 3 % 1000);
  const kept = numbers.map(transform).filter((x) => x % 4 !== 0);
  return kept.reduce((total, x) => total + x + tick(), 0);
}

function shortLived(count) {
  let value = 0;
  for (let i = 0; i < count; i++) value = compose(adder(i), adder(1))(value) % 10007;
  return value;
}

const numbers = Array.from({ length: 500 }, (_, i) => i);
let total = 0;
for (let shift = 0; shift < 7000; shift++) total += pipeline(numbers, shift) + shortLived(100);
console.log(`${total}`);
