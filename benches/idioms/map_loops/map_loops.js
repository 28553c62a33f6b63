const DAYS = 1200;
const PRODUCTS = 600;
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

function makeStock() {
  const stock = new Map();
  const first = below(5);
  const step = 2 + below(4);
  for (let product = first; product < PRODUCTS; product += step) stock.set(product, below(50));
  return stock;
}

function worth(stock, prices) {
  let total = 0;
  for (const [product, count] of stock) total += count * prices[product];
  return total;
}

function runningLow(stock) {
  let low = 0;
  for (const count of stock.values()) {
    if (count < 10) low++;
  }
  return low;
}

function shared(stock, other) {
  let both = 0;
  for (const product of stock.keys()) {
    if (other.has(product)) both++;
  }
  return both;
}

const prices = Array.from({ length: PRODUCTS }, () => 1 + below(90));
const warehouses = Array.from({ length: 20 }, makeStock);
let [value, low, overlap] = [0, 0, 0];
for (let day = 0; day < DAYS; day++) {
  for (let product = day % 7; product < PRODUCTS; product += 7) prices[product] += 2;
  for (let product = PRODUCTS - 1 - (day % 4); product >= 0; product -= 4) prices[product] -= 1;
  for (const stock of warehouses) {
    value += worth(stock, prices);
    low += runningLow(stock);
    overlap += shared(stock, warehouses[day % 20]);
  }
  warehouses[day % 20] = makeStock();
}
console.log(`${value} ${low} ${overlap}`);
