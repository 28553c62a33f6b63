function fold(items, start, combine) {
  let total = start;
  for (const item of items) total = combine(total, item);
  return total;
}

function add(a, b) {
  return a + b;
}

function rises(items) {
  let count = 0;
  for (let i = 1; i < items.length; i++) {
    if (items[i] > items[i - 1]) count++;
  }
  return count;
}

function generate(make) {
  const items = [];
  for (let i = 0; i < 1000; i++) items.push(make(i * i % 1009));
  return items;
}

function numericPhase(items) {
  let total = 0;
  let count = 0;
  for (let pass = 0; pass < 10000; pass++) {
    total = fold(items, total % 1000, add);
    count += rises(items);
  }
  console.log(`${total.toFixed(2)} ${count}`);
}

function coinPhase(coins) {
  let total = 0;
  for (let pass = 0; pass < 10000; pass++) {
    total = fold(coins, total % 1000, (soFar, coin) => add(soFar, coin.value));
  }
  console.log(`${total}`);
}

numericPhase(generate((n) => n));
numericPhase(generate((n) => n + 0.25));
numericPhase(generate((n) => (n % 3 === 0 ? n : n / 4)));
coinPhase(generate((n) => ({ value: n })));
