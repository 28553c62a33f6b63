const EVENTS = 1000000;
const TOPICS = ["sale", "refund", "delivery"];
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

class Dispatcher {
  constructor() {
    this.handlers = new Map();
  }

  on(topic, handler) {
    if (!this.handlers.has(topic)) this.handlers.set(topic, []);
    this.handlers.get(topic).push(handler);
  }

  emit(topic, amount) {
    for (const handler of this.handlers.get(topic)) handler(amount);
  }
}

class Till {
  constructor(price) {
    this.price = price;
    this.cash = 0;
  }

  take(amount) {
    this.cash += amount * this.price;
  }

  giveBack(amount) {
    this.cash -= amount * this.price;
  }
}

class Shelf {
  constructor() {
    this.stock = 0;
  }

  remove(amount) {
    this.stock = Math.max(0, this.stock - amount);
  }

  add(amount) {
    this.stock += amount;
  }
}

class Monitor {
  constructor(limit) {
    this.limit = limit;
    this.alerts = 0;
    this.seen = 0;
  }

  check(amount) {
    if (amount > this.limit) this.alerts++;
  }

  note() {
    this.seen++;
  }
}

const events = new Dispatcher();
const branches = [0, 1, 2, 3].map((i) => [new Till(3 + i), new Shelf(), new Monitor(10 + 2 * i)]);
for (const [till, shelf, monitor] of branches) {
  events.on("sale", till.take.bind(till));
  events.on("sale", shelf.remove.bind(shelf));
  events.on("sale", monitor.note.bind(monitor));
  events.on("refund", till.giveBack.bind(till));
  events.on("refund", monitor.check.bind(monitor));
  events.on("delivery", shelf.add.bind(shelf));
  events.on("delivery", monitor.check.bind(monitor));
}
for (let i = 0; i < EVENTS; i++) events.emit(TOPICS[below(3)], 1 + below(20));
for (const [till, shelf, monitor] of branches) {
  console.log(`${till.cash} ${shelf.stock} ${monitor.alerts} ${monitor.seen}`);
}
