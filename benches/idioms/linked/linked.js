const ROUNDS = 130;
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

class Payment {
  constructor(amount, next) {
    this.amount = amount;
    this.next = next;
  }

  total() {
    return this.amount + (this.next ? this.next.total() : 0);
  }

  length() {
    return 1 + (this.next ? this.next.length() : 0);
  }
}

class Account {
  constructor(id, amount) {
    this.id = id;
    this.payments = new Payment(amount, null);
    this.left = null;
    this.right = null;
  }

  pay(id, amount) {
    if (id === this.id) {
      this.payments = new Payment(amount, this.payments);
    } else if (id < this.id) {
      if (this.left) this.left.pay(id, amount);
      else this.left = new Account(id, amount);
    } else {
      if (this.right) this.right.pay(id, amount);
      else this.right = new Account(id, amount);
    }
  }

  find(id) {
    if (id === this.id) return this;
    const child = id < this.id ? this.left : this.right;
    return child && child.find(id);
  }

  height() {
    const left = this.left ? this.left.height() : 0;
    const right = this.right ? this.right.height() : 0;
    return 1 + Math.max(left, right);
  }
}

let [heights, means] = [0, 0];
for (let round = 0; round < ROUNDS; round++) {
  const root = new Account(250, 0);
  for (let i = 0; i < 5000; i++) root.pay(below(500), below(100));
  for (let i = 0; i < 5000; i++) {
    const account = root.find(below(600));
    if (account) means += Math.floor(account.payments.total() / account.payments.length());
    if (i % 100 === 0) heights += root.height();
  }
}
console.log(`${heights} ${means}`);
