class Entry {
  constructor(amount, earlier) {
    this.amount = amount;
    this.earlier = earlier;
  }
}

class Account {
  constructor(id) {
    this.limits = [id % 100, 500];
    this.latest = new Entry(id % 10, null);
  }
  record(amount) {
    this.latest.earlier = null;
    this.latest = new Entry(Math.min(amount + this.limits[0], this.limits[1]), this.latest);
  }
}

function simulate(count, payments) {
  const accounts = [];
  for (let id = 0; id < count; id++) accounts.push(new Account(id));
  let state = 1;
  for (let i = 0; i < payments; i++) {
    state = (state * 1021 + 12345) % 1048573;
    accounts[state % count].record(i % 1000);
  }
  let total = 0;
  for (const account of accounts) {
    for (let entry = account.latest; entry !== null; entry = entry.earlier) total += entry.amount;
  }
  return total;
}

console.log(`${simulate(200000, 200000)}`);
