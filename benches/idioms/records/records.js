const REGIONS = ["north", "south", "east", "west"];
let state = 1;

function below(limit) {
  state = state * 75 % 65537;
  return state % limit;
}

function makeOrder(id) {
  const region = REGIONS[below(4)];
  return { id, region, units: below(20), price: below(500), rush: below(2) === 0 };
}

let north = 0, prices = 0;
for (let round = 0; round < 12; round++) {
  const orders = [], totals = new Map();
  for (let id = 0; id < 100000; id++) orders.push(makeOrder(id));
  for (const order of orders.filter((order) => order.units > 3)) {
    totals.set(order.region, (totals.get(order.region) ?? 0) + order.units * order.price);
  }
  for (const order of orders) {
    if (order.rush) order.price += 5;
  }
  north += totals.get("north");
  prices += orders.reduce((total, order) => total + order.price, 0);
}
console.log(`${north} ${prices}`);
