const REQUIRED = 0, PREFERRED = 1, STRONG_DEFAULT = 2, NORMAL = 3, WEAKEST = 4;
let lastMark = 0;

function newMark() {
  return ++lastMark;
}

class Variable {
  constructor(value) {
    this.value = value;
    this.constraints = [];
    this.source = null;
    this.mark = 0;
    this.strength = WEAKEST;
    this.stay = true;
  }
  pushConsumers(todo) {
    for (const c of this.constraints) {
      if (c !== this.source && c.output !== null) todo.push(c);
    }
  }
}

class Constraint {
  constructor(strength) {
    this.strength = strength;
    this.output = null;
  }
  enforce() {
    const mark = newMark();
    let c = this;
    while (c !== null) c = c.satisfy(mark);
  }
  satisfy(mark) {
    this.chooseOutput(mark);
    const output = this.output;
    if (output === null) return null;
    const displaced = output.source;
    if (displaced !== null) displaced.output = null;
    output.source = this;
    const todo = [this];
    while (todo.length > 0) {
      const c = todo.pop();
      c.recalculate();
      c.output.pushConsumers(todo);
    }
    output.mark = mark;
    return displaced;
  }
}

class Stay extends Constraint {
  constructor(variable, strength) {
    super(strength);
    this.variable = variable;
    variable.constraints.push(this);
    this.enforce();
  }
  chooseOutput(mark) {
    const v = this.variable;
    this.output = v.mark !== mark && this.strength < v.strength ? v : null;
  }
  isEdit() { return false; }
  isReady(mark) { return true; }
  recalculate() {
    this.output.strength = this.strength;
    this.output.stay = !this.isEdit();
  }
  execute() {}
}

class Edit extends Stay {
  isEdit() { return true; }
  retract() {
    const start = this.variable;
    start.constraints.splice(start.constraints.indexOf(this), 1);
    if (this.output === null) return;
    this.output = null;
    start.source = null;
    start.strength = WEAKEST;
    start.stay = true;
    const unsatisfied = [];
    const todo = [start];
    while (todo.length > 0) {
      const v = todo.pop();
      for (const c of v.constraints) {
        if (c.output === null) {
          unsatisfied.push(c);
        } else if (c !== v.source) {
          c.recalculate();
          todo.push(c.output);
        }
      }
    }
    for (let strength = REQUIRED; strength < WEAKEST; strength++) {
      for (const c of unsatisfied) {
        if (c.strength === strength && c.output === null) c.enforce();
      }
    }
  }
}

// A subclass cannot set its fields before `super`, so connecting is a step of its own.
class Equal extends Constraint {
  constructor(a, b, strength) {
    super(strength);
    this.a = a;
    this.b = b;
    this.input = null;
  }
  connect() {
    this.a.constraints.push(this);
    this.b.constraints.push(this);
    this.enforce();
  }
  chooseOutput(mark) {
    const { a, b } = this;
    const backward = b.mark === mark || (a.mark !== mark && a.strength > b.strength);
    const target = backward ? a : b;
    if (target.mark !== mark && this.strength < target.strength) {
      this.output = target;
      this.input = backward ? b : a;
      this.input.mark = mark;
    } else {
      this.output = null;
    }
  }
  isReady(mark) { return this.input.mark === mark || this.input.stay || this.input.source === null; }
  recalculate() {
    this.output.strength = Math.max(this.strength, this.input.strength);
    this.output.stay = this.input.stay;
    if (this.output.stay) this.execute();
  }
  execute() { this.output.value = this.input.value; }
}

class Scale extends Equal {
  constructor(a, b, factor, offset, strength) {
    super(a, b, strength);
    this.factor = factor;
    this.offset = offset;
  }
  execute() {
    if (this.output === this.b) this.b.value = this.a.value * this.factor + this.offset;
    else this.a.value = Math.floor((this.b.value - this.offset) / this.factor);
  }
}

function makePlan(edit) {
  const mark = newMark();
  const plan = [];
  const todo = [edit];
  while (todo.length > 0) {
    const c = todo.pop();
    if (c.output.mark !== mark && c.isReady(mark)) {
      plan.push(c);
      c.output.mark = mark;
      c.output.pushConsumers(todo);
    }
  }
  return plan;
}

function drag(variable, watched, count) {
  const edit = new Edit(variable, PREFERRED);
  const plan = makePlan(edit);
  let total = 0;
  for (let value = 0; value < count; value++) {
    variable.value = value;
    for (const c of plan) c.execute();
    total += watched.value;
  }
  edit.retract();
  return total;
}

function chain(length) {
  const first = new Variable(0);
  let last = first;
  for (let i = 0; i < length; i++) {
    const following = new Variable(0);
    new Equal(last, following, REQUIRED).connect();
    last = following;
  }
  new Stay(last, STRONG_DEFAULT);
  return drag(first, last, 100);
}

function fan(width) {
  const hub = new Variable(1);
  new Stay(hub, NORMAL);
  const tips = [];
  for (let i = 0; i < width; i++) {
    const tip = new Variable(0);
    new Scale(hub, tip, i + 1, 1000, REQUIRED).connect();
    tips.push(tip);
  }
  return drag(hub, tips[width - 1], 10) + drag(tips[0], tips[width - 1], 10);
}

let chains = 0;
let fans = 0;
for (let run = 0; run < 800; run++) {
  chains += chain(100);
  fans += fan(100);
}
console.log(`${chains} ${fans}`);
