// JavaScript raises nothing for a missing key or a zero divisor, so `instalment` throws for them.
// A refusal is not an Error, as in trout, and so it pays for no stack trace.
const ROUNDS = 2000;
const CATALOGUE = new Map([["rod", 120], ["reel", 75], ["line", 9], ["fly", 2], ["net", 30]]);
const NAMES = ["rod", "reel", "line", "fly", "net"];
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

class Refusal {
  constructor(excess) {
    this.excess = excess;
  }
}

class Order {
  constructor(product, quantity, payments) {
    this.product = product;
    this.quantity = quantity;
    this.payments = payments;
  }
}

function makeOrder() {
  const product = below(40) === 0 ? "boat" : NAMES[below(5)];
  return new Order(product, 1 + below(55), below(40));
}

function checkQuantity(quantity) {
  if (quantity > 50) throw new Refusal(quantity - 50);
  return quantity;
}

function instalment(order) {
  const quantity = checkQuantity(order.quantity);
  const price = CATALOGUE.get(order.product);
  if (price === undefined) throw new RangeError(`no product ${order.product}`);
  if (order.payments === 0) throw new RangeError("division by zero");
  return Math.floor((quantity * price) / order.payments);
}

const orders = Array.from({ length: 2000 }, makeOrder);
let [income, excess, broken] = [0, 0, 0];
for (let round = 0; round < ROUNDS; round++) {
  for (const order of orders) {
    try {
      income += instalment(order);
    } catch (e) {
      if (e instanceof Refusal) excess += e.excess;
      else broken++;
    }
  }
  orders[round % 2000] = makeOrder();
}
console.log(`${income} ${excess} ${broken}`);
