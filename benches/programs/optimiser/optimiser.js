const PROGRAMS = 300;
// Arithmetic wraps at this prime, so that numbers stay small and are never negative.
const MODULUS = 10007;

class Operator {
  constructor(precedence, identity, apply) {
    this.precedence = precedence;
    this.identity = identity;
    this.apply = apply;
  }
}

const OPERATORS = new Map([
  ["<", new Operator(1, null, (a, b) => (a < b ? 1 : 0))],
  ["+", new Operator(2, 0, (a, b) => (a + b) % MODULUS)],
  ["-", new Operator(2, 0, (a, b) => (a + MODULUS - b) % MODULUS)],
  ["*", new Operator(3, 1, (a, b) => (a * b) % MODULUS)],
  ["%", new Operator(3, null, (a, b) => (b === 0 ? 0 : a % b))],
]);
const KEYWORDS = ["if", "else", "while", "print"];
const NAMES = ["width", "height", "depth", "total", "x", "y"];
const SYMBOLS = ["+", "+", "-", "*", "*", "%", "<"];

class Generator {
  constructor(seed) { this.state = seed; }

  below(limit) {
    this.state = (this.state * 48271) % 2147483647;
    return this.state % limit;
  }

  pick(choices) { return choices[this.below(choices.length)]; }

  expression(depth) {
    if (depth === 0 || this.below(5) === 0) return this.below(2) === 0 ? this.pick(NAMES) : String(this.below(10));
    const text = `${this.expression(depth - 1)} ${this.pick(SYMBOLS)} ${this.expression(depth - 1)}`;
    return this.below(2) === 0 ? `(${text})` : text;
  }

  // Each depth has its own counter, so that every loop ends.
  statement(depth) {
    const roll = this.below(depth === 0 ? 6 : 10);
    if (roll < 5) return `${this.pick(NAMES)} = ${this.expression(3)};`;
    if (roll < 6) return `print ${this.expression(2)};`;
    if (roll < 8) {
      return `if ${this.expression(2)} { ${this.statements(3, depth - 1)} } else { ${this.statements(2, depth - 1)} }`;
    }
    const i = `i${depth}`;
    return `${i} = 0; while ${i} < ${2 + this.below(8)} { ${this.statements(3, depth - 1)} ${i} = ${i} + 1; }`;
  }

  statements(count, depth) { return Array.from({ length: count }, () => this.statement(depth)).join("\n"); }

  program() {
    const start = NAMES.map((name) => `${name} = ${this.below(100)};`).join(" ");
    return `{ ${start} ${this.statements(8, 2)} print total; }`;
  }
}

class Token {
  constructor(kind, text) {
    this.kind = kind;
    this.text = text;
  }
}

const isSpace = (c) => c === " " || c === "\n";
const isDigit = (c) => c >= "0" && c <= "9";
const isAlpha = (c) => c >= "a" && c <= "z";

class Lexer {
  constructor(source) {
    this.source = source;
    this.position = 0;
  }

  takeWhile(test) {
    const start = this.position;
    while (this.position < this.source.length && test(this.source[this.position])) this.position++;
    return this.source.slice(start, this.position);
  }

  next() {
    this.takeWhile(isSpace);
    if (this.position === this.source.length) return new Token("end", "");
    const first = this.source[this.position];
    if (isDigit(first)) return new Token("number", this.takeWhile(isDigit));
    if (isAlpha(first)) {
      const word = this.takeWhile((c) => isAlpha(c) || isDigit(c));
      return new Token(KEYWORDS.includes(word) ? word : "name", word);
    }
    this.position++;
    return new Token(first, first);
  }
}

class Node {
  // The node's value if it is known without running the program, and otherwise null.
  constant() { return null; }
}

class Literal extends Node {
  constructor(value) {
    super();
    this.value = value;
  }

  constant() { return this.value; }
  accept(visitor) { return visitor.visitLiteral(this); }
}

class Name extends Node {
  constructor(name) {
    super();
    this.name = name;
  }

  accept(visitor) { return visitor.visitName(this); }
}

class Binary extends Node {
  constructor(operator, left, right) {
    super();
    this.operator = operator;
    this.left = left;
    this.right = right;
  }

  accept(visitor) { return visitor.visitBinary(this); }
}

class Assign extends Node {
  constructor(name, value) {
    super();
    this.name = name;
    this.value = value;
  }

  accept(visitor) { return visitor.visitAssign(this); }
}

class Print extends Node {
  constructor(value) {
    super();
    this.value = value;
  }

  accept(visitor) { return visitor.visitPrint(this); }
}

class If extends Node {
  constructor(test, yes, no) {
    super();
    this.test = test;
    this.yes = yes;
    this.no = no;
  }

  accept(visitor) { return visitor.visitIf(this); }
}

class While extends Node {
  constructor(test, body) {
    super();
    this.test = test;
    this.body = body;
  }

  accept(visitor) { return visitor.visitWhile(this); }
}

class Sequence extends Node {
  constructor(statements) {
    super();
    this.statements = statements;
  }

  accept(visitor) { return visitor.visitSequence(this); }
}

class Parser {
  constructor(lexer) {
    this.lexer = lexer;
    this.token = lexer.next();
  }

  advance() {
    const token = this.token;
    this.token = this.lexer.next();
    return token;
  }

  skip(kind) {
    if (this.token.kind !== kind) return false;
    this.advance();
    return true;
  }

  expect(kind) {
    if (this.token.kind !== kind) throw new Error(`expected ${kind}, found ${this.token.kind}`);
    return this.advance().text;
  }

  primary() {
    if (this.token.kind === "number") return new Literal(Number(this.advance().text));
    if (!this.skip("(")) return new Name(this.expect("name"));
    const inner = this.expression(0);
    this.expect(")");
    return inner;
  }

  expression(above) {
    let left = this.primary();
    for (;;) {
      const operator = OPERATORS.get(this.token.kind);
      if (operator === undefined || operator.precedence <= above) return left;
      this.advance();
      left = new Binary(operator, left, this.expression(operator.precedence));
    }
  }

  lastExpression() {
    const value = this.expression(0);
    this.expect(";");
    return value;
  }

  statement() {
    if (this.skip("print")) return new Print(this.lastExpression());
    if (this.skip("while")) return new While(this.expression(0), this.sequence());
    if (this.skip("if")) {
      const test = this.expression(0), yes = this.sequence();
      this.expect("else");
      return new If(test, yes, this.sequence());
    }
    const name = this.expect("name");
    this.expect("=");
    return new Assign(name, this.lastExpression());
  }

  sequence() {
    const statements = [];
    this.expect("{");
    while (!this.skip("}")) statements.push(this.statement());
    return new Sequence(statements);
  }
}

class Visitor {
  visit(node) { return node.accept(this); }

  visitSequence(node) {
    for (const statement of node.statements) this.visit(statement);
  }
}

class Evaluator extends Visitor {
  constructor(emit) {
    super();
    this.values = new Map();
    this.emit = emit;
  }

  visitLiteral(node) { return node.value; }
  visitName(node) { return this.values.get(node.name); }
  visitBinary(node) { return node.operator.apply(this.visit(node.left), this.visit(node.right)); }
  visitAssign(node) { this.values.set(node.name, this.visit(node.value)); }
  visitPrint(node) { this.emit(this.visit(node.value)); }
  visitIf(node) { this.visit(this.visit(node.test) !== 0 ? node.yes : node.no); }

  visitWhile(node) {
    while (this.visit(node.test) !== 0) this.visit(node.body);
  }
}

// Copies a tree, so that a pass need only say what it changes.
class Rewriter extends Visitor {
  visitLiteral(node) { return node; }
  visitName(node) { return node; }
  visitBinary(node) { return new Binary(node.operator, this.visit(node.left), this.visit(node.right)); }
  visitAssign(node) { return new Assign(node.name, this.visit(node.value)); }
  visitPrint(node) { return new Print(this.visit(node.value)); }
  visitIf(node) { return new If(this.visit(node.test), this.visit(node.yes), this.visit(node.no)); }
  visitWhile(node) { return new While(this.visit(node.test), this.visit(node.body)); }
  visitSequence(node) { return new Sequence(node.statements.map((statement) => this.visit(statement))); }
}

class ConstantFolder extends Rewriter {
  constructor() {
    super();
    this.folds = 0;
  }

  folded(node) {
    this.folds++;
    return node;
  }

  visitBinary(node) {
    const copy = super.visitBinary(node);
    const left = copy.left.constant(), right = copy.right.constant();
    if (right === null) return copy;
    if (left !== null) return this.folded(new Literal(node.operator.apply(left, right)));
    return right === node.operator.identity ? this.folded(copy.left) : copy;
  }

  visitIf(node) {
    const copy = super.visitIf(node);
    const test = copy.test.constant();
    return test === null ? copy : this.folded(test !== 0 ? copy.yes : copy.no);
  }
}

class Instruction {
  isDead() { return false; }
  // Turns the registers that are live after the instruction into those that are live before it.
  updateLiveness() {}
  successors() { return []; }
}

class Definition extends Instruction {
  constructor(target) {
    super();
    this.target = target;
  }

  isDead(live) { return !live.has(this.target); }
  updateLiveness(live) { live.delete(this.target); }
}

class Load extends Definition {
  constructor(target, value) {
    super(target);
    this.value = value;
  }

  execute(machine) { machine.set(this.target, this.value); }
}

class Move extends Definition {
  constructor(target, source) {
    super(target);
    this.source = source;
  }

  updateLiveness(live) {
    super.updateLiveness(live);
    live.add(this.source);
  }

  execute(machine) { machine.set(this.target, machine.get(this.source)); }
}

class Compute extends Definition {
  constructor(target, operator, left, right) {
    super(target);
    this.operator = operator;
    this.left = left;
    this.right = right;
  }

  updateLiveness(live) {
    super.updateLiveness(live);
    live.add(this.left);
    live.add(this.right);
  }

  execute(machine) { machine.set(this.target, this.operator.apply(machine.get(this.left), machine.get(this.right))); }
}

class Output extends Instruction {
  constructor(source) {
    super();
    this.source = source;
  }

  updateLiveness(live) { live.add(this.source); }
  execute(machine) { machine.emit(machine.get(this.source)); }
}

class Jump extends Instruction {
  constructor(block) {
    super();
    this.block = block;
  }

  successors() { return [this.block]; }
  execute(machine) { machine.nextBlock = this.block; }
}

class Branch extends Instruction {
  constructor(test, yes, no) {
    super();
    this.test = test;
    this.yes = yes;
    this.no = no;
  }

  updateLiveness(live) { live.add(this.test); }
  successors() { return [this.yes, this.no]; }
  execute(machine) { machine.nextBlock = machine.get(this.test) !== 0 ? this.yes : this.no; }
}

class Block {
  constructor() {
    this.instructions = [];
    this.liveIn = new Set();
  }

  liveOut() {
    const live = new Set();
    for (const successor of this.instructions.at(-1).successors()) {
      for (const register of successor.liveIn) live.add(register);
    }
    return live;
  }

  // A dead instruction keeps nothing alive, so a chain of them goes in one pass.
  scanBackwards(onNeeded) {
    const live = this.liveOut();
    for (let i = this.instructions.length - 1; i >= 0; i--) {
      const instruction = this.instructions[i];
      if (instruction.isDead(live)) continue;
      instruction.updateLiveness(live);
      onNeeded(instruction);
    }
    return live;
  }

  // The set only grows, so its size tells whether it changed.
  updateLiveness() {
    const before = this.liveIn.size;
    this.liveIn = this.scanBackwards(() => {});
    return this.liveIn.size !== before;
  }

  sweep() {
    const kept = [];
    this.scanBackwards((instruction) => kept.push(instruction));
    this.instructions = kept.reverse();
  }
}

class Routine {
  constructor() {
    this.blocks = [];
    this.registers = 0;
  }

  newRegister() { return this.registers++; }
  size() { return this.blocks.reduce((total, block) => total + block.instructions.length, 0); }

  removeDeadCode() {
    let changed = true;
    while (changed) {
      changed = false;
      for (let i = this.blocks.length - 1; i >= 0; i--) {
        if (this.blocks[i].updateLiveness()) changed = true;
      }
    }
    for (const block of this.blocks) block.sweep();
  }
}

// A visit to an expression gives the register that holds its value.
class Lowerer extends Visitor {
  constructor(routine) {
    super();
    this.routine = routine;
    this.variables = new Map();
    this.enter(new Block());
  }

  enter(block) {
    this.routine.blocks.push(block);
    this.block = block;
  }

  add(instruction) { this.block.instructions.push(instruction); }

  define(instruction) {
    this.add(instruction);
    return instruction.target;
  }

  registerOf(name) {
    if (!this.variables.has(name)) this.variables.set(name, this.routine.newRegister());
    return this.variables.get(name);
  }

  lowerArm(block, body, next) {
    this.enter(block);
    this.visit(body);
    this.add(new Jump(next));
  }

  visitLiteral(node) { return this.define(new Load(this.routine.newRegister(), node.value)); }
  visitName(node) { return this.registerOf(node.name); }

  visitBinary(node) {
    const left = this.visit(node.left), right = this.visit(node.right);
    return this.define(new Compute(this.routine.newRegister(), node.operator, left, right));
  }

  visitAssign(node) { this.add(new Move(this.registerOf(node.name), this.visit(node.value))); }
  visitPrint(node) { this.add(new Output(this.visit(node.value))); }

  visitIf(node) {
    const yes = new Block(), no = new Block(), after = new Block();
    this.add(new Branch(this.visit(node.test), yes, no));
    this.lowerArm(yes, node.yes, after);
    this.lowerArm(no, node.no, after);
    this.enter(after);
  }

  visitWhile(node) {
    const head = new Block(), body = new Block(), after = new Block();
    this.add(new Jump(head));
    this.enter(head);
    this.add(new Branch(this.visit(node.test), body, after));
    this.lowerArm(body, node.body, head);
    this.enter(after);
  }
}

class Machine {
  constructor(routine, emit) {
    this.registers = new Array(routine.registers).fill(0);
    this.nextBlock = routine.blocks[0];
    this.emit = emit;
  }

  get(register) { return this.registers[register]; }
  set(register, value) { this.registers[register] = value; }

  // Gives the number of instructions that it ran.
  run() {
    let steps = 0;
    while (this.nextBlock !== null) {
      const block = this.nextBlock;
      this.nextBlock = null;
      for (const instruction of block.instructions) instruction.execute(this);
      steps += block.instructions.length;
    }
    return steps;
  }
}

function main() {
  const generator = new Generator(1234567), folder = new ConstantFolder();
  let characters = 0, lowered = 0, kept = 0, steps = 0, expected = 0, actual = 0;
  for (let number = 0; number < PROGRAMS; number++) {
    const source = generator.program();
    characters += source.length;
    const tree = new Parser(new Lexer(source)).sequence();
    new Evaluator((value) => { expected = (expected * 31 + value) % 1_000_003; }).visit(tree);
    const routine = new Routine();
    new Lowerer(routine).visit(folder.visit(tree));
    lowered += routine.size();
    routine.removeDeadCode();
    kept += routine.size();
    steps += new Machine(routine, (value) => { actual = (actual * 31 + value) % 1_000_003; }).run();
    if (actual !== expected) throw new Error("the machine must agree with the tree");
  }
  console.log(`${characters} characters, ${folder.folds} folds`);
  console.log(`${lowered} instructions, ${kept} kept, ${steps} run`);
  console.log(`checksum ${actual}`);
}

main();
