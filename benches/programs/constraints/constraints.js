const MODULUS = 1_000_003;

function assert(condition, message) {
  if (!condition) throw new Error(message);
}

class OrderedCollection {
  constructor() {
    this.items = [];
    this.first = 0;
  }

  size() { return this.items.length - this.first; }
  isEmpty() { return this.size() === 0; }
  at(index) { return this.items[this.first + index]; }
  last() { return this.at(this.size() - 1); }
  add(item) { this.items.push(item); }

  // The items stay where they are, so that a queue takes constant time.
  removeFirst() {
    const item = this.at(0);
    this.first++;
    return item;
  }

  remove(item) {
    const index = this.items.indexOf(item, this.first);
    if (index >= 0) this.items.splice(index, 1);
  }

  forEach(action) {
    for (let i = this.first, end = this.items.length; i < end; i++) action(this.items[i]);
  }

  select(test) {
    const chosen = new OrderedCollection();
    this.forEach((item) => {
      if (test(item)) chosen.add(item);
    });
    return chosen;
  }

  fold(start, combine) {
    let result = start;
    this.forEach((item) => { result = combine(result, item); });
    return result;
  }
}

function collectionOf(item) {
  const collection = new OrderedCollection();
  collection.add(item);
  return collection;
}

class Strength {
  constructor(name, rank) {
    this.name = name;
    this.rank = rank;
  }

  isStronger(other) { return this.rank < other.rank; }
  weakerOf(other) { return this.isStronger(other) ? other : this; }
}

// From the strongest to the weakest.
const STRENGTHS = new OrderedCollection();

function defineStrength(name) {
  const strength = new Strength(name, STRENGTHS.size());
  STRENGTHS.add(strength);
  return strength;
}

const REQUIRED = defineStrength("required");
const PREFERRED = defineStrength("preferred");
const STRONG = defineStrength("strong");
const NORMAL = defineStrength("normal");
const WEAK = defineStrength("weak");
const WEAKEST = defineStrength("weakest");

class Variable {
  constructor(value) {
    this.value = value;
    this.constraints = new OrderedCollection();
    this.source = null;
    this.mark = 0;
    // A constraint must be stronger than this to take the variable over.
    this.walkStrength = WEAKEST;
    this.isConstant = true;
  }

  attach(constraint) { this.constraints.add(constraint); }

  detach(constraint) {
    this.constraints.remove(constraint);
    if (this.source === constraint) this.source = null;
  }

  release() {
    this.source = null;
    this.walkStrength = WEAKEST;
    this.isConstant = true;
  }

  isKnown(mark) { return this.mark === mark || this.isConstant || this.source === null; }
  yieldsTo(strength, mark) { return this.mark !== mark && strength.isStronger(this.walkStrength); }

  forEachConsumer(action) {
    this.constraints.forEach((constraint) => {
      if (constraint !== this.source && constraint.isSatisfied()) action(constraint);
    });
  }
}

class Constraint {
  constructor(strength) { this.strength = strength; }
  isEdit() { return false; }
  attach() { this.forEachVariable((variable) => variable.attach(this)); }

  detach() {
    this.forEachVariable((variable) => variable.detach(this));
    this.unsatisfy();
  }

  markInputs(mark) { this.forEachInput((variable) => { variable.mark = mark; }); }

  inputsAreKnown(mark) {
    let known = true;
    this.forEachInput((variable) => {
      if (!variable.isKnown(mark)) known = false;
    });
    return known;
  }

  // A constant output is computed now, so that no plan need hold it.
  recalculate() {
    const output = this.output();
    output.walkStrength = this.outputStrength();
    output.isConstant = !this.isEdit();
    this.forEachInput((variable) => {
      if (!variable.isConstant) output.isConstant = false;
    });
    if (output.isConstant) this.execute();
  }
}

class UnaryConstraint extends Constraint {
  constructor(variable, strength) {
    super(strength);
    this.variable = variable;
    this.satisfied = false;
  }

  isSatisfied() { return this.satisfied; }
  unsatisfy() { this.satisfied = false; }
  chooseMethod(mark) { this.satisfied = this.variable.yieldsTo(this.strength, mark); }
  output() { return this.variable; }
  outputStrength() { return this.strength; }
  forEachVariable(action) { action(this.variable); }
  forEachInput() {}
}

class StayConstraint extends UnaryConstraint {
  execute() {}
}

class EditConstraint extends UnaryConstraint {
  constructor(variable, strength) {
    super(variable, strength);
    this.wanted = variable.value;
  }

  isEdit() { return true; }
  execute() { this.variable.value = this.wanted; }
}

const IDLE = 0;
const FORWARD = 1;
const BACKWARD = 2;

class BinaryConstraint extends Constraint {
  constructor(left, right, strength) {
    super(strength);
    this.left = left;
    this.right = right;
    this.direction = IDLE;
  }

  isSatisfied() { return this.direction !== IDLE; }
  unsatisfy() { this.direction = IDLE; }

  // It writes to the side that is held less firmly.
  chooseMethod(mark) {
    const mayGoForward = this.right.yieldsTo(this.strength, mark);
    const mayGoBackward = this.left.yieldsTo(this.strength, mark);
    const rightIsFirmer = this.right.walkStrength.isStronger(this.left.walkStrength);
    if (mayGoBackward && (rightIsFirmer || !mayGoForward)) this.direction = BACKWARD;
    else this.direction = mayGoForward ? FORWARD : IDLE;
  }

  input() { return this.direction === FORWARD ? this.left : this.right; }
  output() { return this.direction === FORWARD ? this.right : this.left; }
  outputStrength() { return this.strength.weakerOf(this.input().walkStrength); }

  forEachVariable(action) {
    action(this.left);
    action(this.right);
  }

  forEachInput(action) { action(this.input()); }
}

class EqualityConstraint extends BinaryConstraint {
  execute() { this.output().value = this.input().value; }
}

// Keeps right equal to left * scale + offset. It never writes to the scale or the offset.
class ScaleConstraint extends BinaryConstraint {
  constructor(left, scale, offset, right, strength) {
    super(left, right, strength);
    this.scale = scale;
    this.offset = offset;
  }

  forEachVariable(action) {
    super.forEachVariable(action);
    action(this.scale);
    action(this.offset);
  }

  forEachInput(action) {
    super.forEachInput(action);
    action(this.scale);
    action(this.offset);
  }

  execute() {
    if (this.direction === FORWARD) this.right.value = this.left.value * this.scale.value + this.offset.value;
    else this.left.value = Math.floor((this.right.value - this.offset.value) / this.scale.value);
  }
}

class Plan {
  constructor() { this.steps = new OrderedCollection(); }
  append(constraint) { this.steps.add(constraint); }
  size() { return this.steps.size(); }
  execute() { this.steps.forEach((constraint) => constraint.execute()); }
}

class Planner {
  constructor() {
    this.lastMark = 0;
    this.displacements = 0;
    this.plannedSteps = 0;
  }

  newMark() { return ++this.lastMark; }

  add(constraint) {
    constraint.attach();
    this.enforce(constraint);
    return constraint;
  }

  remove(constraint) {
    if (!constraint.isSatisfied()) {
      constraint.detach();
      return;
    }
    const output = constraint.output();
    constraint.detach();
    const waiting = this.releaseDownstream(output);
    // The strongest go first, so that few are displaced again.
    STRENGTHS.forEach((strength) => {
      waiting.forEach((candidate) => {
        if (candidate.strength === strength && !candidate.isSatisfied()) this.enforce(candidate);
      });
    });
  }

  enforce(constraint) {
    const mark = this.newMark();
    let next = constraint;
    while (next !== null) next = this.satisfy(next, mark);
  }

  // Gives the constraint that this one displaced.
  satisfy(constraint, mark) {
    constraint.chooseMethod(mark);
    if (!constraint.isSatisfied()) {
      if (constraint.strength === REQUIRED) throw new Error("a required constraint cannot be satisfied");
      return null;
    }
    constraint.markInputs(mark);
    const output = constraint.output();
    const displaced = output.source;
    if (displaced !== null) {
      displaced.unsatisfy();
      this.displacements++;
    }
    output.source = constraint;
    this.propagate(constraint, mark);
    output.mark = mark;
    return displaced;
  }

  propagate(start, mark) {
    const todo = collectionOf(start);
    while (!todo.isEmpty()) {
      const constraint = todo.removeFirst();
      if (constraint.output().mark === mark) throw new Error("the constraints form a cycle");
      constraint.recalculate();
      constraint.output().forEachConsumer((consumer) => todo.add(consumer));
    }
  }

  // Gives the unsatisfied constraints that may now have a chance.
  releaseDownstream(start) {
    start.release();
    const waiting = new OrderedCollection();
    const todo = collectionOf(start);
    while (!todo.isEmpty()) {
      const variable = todo.removeFirst();
      variable.constraints.forEach((constraint) => {
        if (!constraint.isSatisfied()) waiting.add(constraint);
      });
      variable.forEachConsumer((consumer) => {
        consumer.recalculate();
        todo.add(consumer.output());
      });
    }
    return waiting;
  }

  planFor(constraints) {
    const mark = this.newMark();
    const plan = new Plan();
    const todo = constraints.select((constraint) => constraint.isEdit() && constraint.isSatisfied());
    while (!todo.isEmpty()) {
      const constraint = todo.removeFirst();
      const output = constraint.output();
      if (output.mark !== mark && constraint.inputsAreKnown(mark)) {
        plan.append(constraint);
        output.mark = mark;
        output.forEachConsumer((consumer) => todo.add(consumer));
      }
    }
    this.plannedSteps += plan.size();
    return plan;
  }
}

class Workload {
  constructor(name) {
    this.name = name;
    this.planner = new Planner();
    this.checksum = 0;
  }

  record(value) { this.checksum = (this.checksum * 31 + Math.abs(value)) % MODULUS; }
  recordAll(variables) { this.record(variables.fold(0, (total, variable) => total + variable.value)); }

  // Moves a variable through some values, as a pointer would, and watches another.
  drag(variable, strength, start, moves, watched) {
    const edit = this.planner.add(new EditConstraint(variable, strength));
    const plan = this.planner.planFor(collectionOf(edit));
    for (let move = 0; move < moves; move++) {
      edit.wanted = start + move;
      plan.execute();
      this.record(watched.value);
    }
    this.planner.remove(edit);
  }

  report() {
    const { displacements, plannedSteps } = this.planner;
    console.log(`${this.name}: ${displacements} displaced, ${plannedSteps} planned, checksum ${this.checksum}`);
  }
}

class ChainWorkload extends Workload {
  run(size, round) {
    const links = collectionOf(new Variable(0));
    for (let i = 0; i < size; i++) {
      const link = new Variable(0);
      this.planner.add(new EqualityConstraint(links.last(), link, REQUIRED));
      links.add(link);
    }
    const head = links.at(0), middle = links.at(size >> 1), tail = links.last();
    this.planner.add(new StayConstraint(tail, STRONG));
    this.drag(head, PREFERRED, round, 60, tail);
    assert(tail.value === round + 59, "the tail must follow the head");
    this.drag(middle, WEAK, 0, 5, head);
    assert(head.value === round + 59, "a weak edit must lose to the stay");
    this.drag(middle, PREFERRED, 2 * round, 20, head);
    this.recordAll(links);
  }
}

class ProjectionWorkload extends Workload {
  run(size, round) {
    const scale = new Variable(10), offset = new Variable(1000);
    const points = new OrderedCollection(), images = new OrderedCollection();
    for (let i = 0; i < size; i++) {
      const point = new Variable(i), image = new Variable(0);
      this.planner.add(new StayConstraint(point, NORMAL));
      this.planner.add(new ScaleConstraint(point, scale, offset, image, REQUIRED));
      points.add(point);
      images.add(image);
    }
    for (let i = 0; i < size; i += 10) {
      this.drag(points.at(i), PREFERRED, round, 5, images.at(i));
      this.drag(images.at(i), PREFERRED, 2000 + round, 5, points.at(i));
    }
    this.drag(scale, PREFERRED, 2, 10, images.last());
    this.drag(offset, PREFERRED, round, 10, images.last());
    assert(images.last().value === points.last().value * 11 + round + 9, "an image must follow its point");
    this.recordAll(images);
  }
}

function runPhase(workloads, size, rounds) {
  for (let round = 0; round < rounds; round++) {
    for (const workload of workloads) workload.run(size, round);
  }
  for (const workload of workloads) workload.report();
}

runPhase([new ChainWorkload("long chains")], 100, 200);
runPhase([new ProjectionWorkload("wide projections")], 100, 300);
runPhase([new ChainWorkload("short chains"), new ProjectionWorkload("narrow projections")], 20, 500);
