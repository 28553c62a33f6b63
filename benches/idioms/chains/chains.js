const ROUNDS = 2000;
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

class Order {
  constructor(region, quantity, price) {
    this.region = region;
    this.quantity = quantity;
    this.price = price;
  }
}

function revenue(orders, region) {
  return orders
    .filter((order) => order.region === region)
    .map((order) => order.quantity * order.price)
    .reduce((total, amount) => total + amount, 0);
}

function looseItems(orders, box) {
  return orders
    .map((order) => order.quantity % box)
    .filter((left) => left > 0)
    .reduce((total, left) => total + left, 0);
}

function dearestWithin(orders, budget) {
  return orders
    .map((order) => order.price * 1.25)
    .filter((price) => price <= budget)
    .reduce((best, price) => Math.max(best, price), 0);
}

const makeOrder = () => new Order(below(8), 1 + below(40), below(10000) / 100);
const orders = Array.from({ length: 2000 }, makeOrder);
let [earned, loose, spent] = [0, 0, 0];
for (let round = 0; round < ROUNDS; round++) {
  earned += revenue(orders, round % 8);
  loose += looseItems(orders, 2 + (round % 11));
  spent += dearestWithin(orders, 20 + (round % 100));
}
console.log(`${Math.floor(earned)} ${loose} ${Math.floor(spent)}`);
