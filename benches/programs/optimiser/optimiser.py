from __future__ import annotations

from collections.abc import Callable
from typing import Any

PROGRAMS = 300
# Arithmetic wraps at this prime, so that numbers stay small and are never negative.
MODULUS = 10007


class Operator:
    def __init__(self, precedence: int, identity: int | None, apply: Callable[[int, int], int]) -> None:
        self.precedence = precedence
        self.identity = identity
        self.apply = apply


OPERATORS = {
    "<": Operator(1, None, lambda a, b: 1 if a < b else 0),
    "+": Operator(2, 0, lambda a, b: (a + b) % MODULUS),
    "-": Operator(2, 0, lambda a, b: (a + MODULUS - b) % MODULUS),
    "*": Operator(3, 1, lambda a, b: a * b % MODULUS),
    "%": Operator(3, None, lambda a, b: 0 if b == 0 else a % b),
}
KEYWORDS = ["if", "else", "while", "print"]
NAMES = ["width", "height", "depth", "total", "x", "y"]
SYMBOLS = ["+", "+", "-", "*", "*", "%", "<"]


class Generator:
    def __init__(self, seed: int) -> None:
        self.state = seed

    def below(self, limit: int) -> int:
        self.state = self.state * 48271 % 2147483647
        return self.state % limit

    def pick(self, choices: list[str]) -> str:
        return choices[self.below(len(choices))]

    def expression(self, depth: int) -> str:
        if depth == 0 or self.below(5) == 0:
            return self.pick(NAMES) if self.below(2) == 0 else str(self.below(10))
        text = f"{self.expression(depth - 1)} {self.pick(SYMBOLS)} {self.expression(depth - 1)}"
        return f"({text})" if self.below(2) == 0 else text

    # Each depth has its own counter, so that every loop ends.
    def statement(self, depth: int) -> str:
        roll = self.below(6 if depth == 0 else 10)
        if roll < 5:
            return f"{self.pick(NAMES)} = {self.expression(3)};"
        if roll < 6:
            return f"print {self.expression(2)};"
        if roll < 8:
            test = self.expression(2)
            return f"if {test} {{ {self.statements(3, depth - 1)} }} else {{ {self.statements(2, depth - 1)} }}"
        i = f"i{depth}"
        return f"{i} = 0; while {i} < {2 + self.below(8)} {{ {self.statements(3, depth - 1)} {i} = {i} + 1; }}"

    def statements(self, count: int, depth: int) -> str:
        return "\n".join([self.statement(depth) for _ in range(count)])

    def program(self) -> str:
        start = " ".join([f"{name} = {self.below(100)};" for name in NAMES])
        return f"{{ {start} {self.statements(8, 2)} print total; }}"


class Token:
    def __init__(self, kind: str, text: str) -> None:
        self.kind = kind
        self.text = text


class Lexer:
    def __init__(self, source: str) -> None:
        self.source = source
        self.position = 0

    def take_while(self, test: Callable[[str], bool]) -> str:
        start = self.position
        while self.position < len(self.source) and test(self.source[self.position]):
            self.position += 1
        return self.source[start : self.position]

    def next(self) -> Token:
        self.take_while(str.isspace)
        if self.position == len(self.source):
            return Token("end", "")
        first = self.source[self.position]
        if first.isdigit():
            return Token("number", self.take_while(str.isdigit))
        if first.isalpha():
            word = self.take_while(str.isalnum)
            return Token(word if word in KEYWORDS else "name", word)
        self.position += 1
        return Token(first, first)


class Node:
    # The node's value if it is known without running the program, and otherwise None.
    def constant(self) -> int | None:
        return None

    def accept(self, visitor: Visitor) -> Any:
        raise NotImplementedError


class Literal(Node):
    def __init__(self, value: int) -> None:
        self.value = value

    def constant(self) -> int:
        return self.value

    def accept(self, visitor: Visitor) -> Any:
        return visitor.visit_literal(self)


class Name(Node):
    def __init__(self, name: str) -> None:
        self.name = name

    def accept(self, visitor: Visitor) -> Any:
        return visitor.visit_name(self)


class Binary(Node):
    def __init__(self, operator: Operator, left: Node, right: Node) -> None:
        self.operator = operator
        self.left = left
        self.right = right

    def accept(self, visitor: Visitor) -> Any:
        return visitor.visit_binary(self)


class Assign(Node):
    def __init__(self, name: str, value: Node) -> None:
        self.name = name
        self.value = value

    def accept(self, visitor: Visitor) -> Any:
        return visitor.visit_assign(self)


class Print(Node):
    def __init__(self, value: Node) -> None:
        self.value = value

    def accept(self, visitor: Visitor) -> Any:
        return visitor.visit_print(self)


class If(Node):
    def __init__(self, test: Node, yes: Node, no: Node) -> None:
        self.test = test
        self.yes = yes
        self.no = no

    def accept(self, visitor: Visitor) -> Any:
        return visitor.visit_if(self)


class While(Node):
    def __init__(self, test: Node, body: Node) -> None:
        self.test = test
        self.body = body

    def accept(self, visitor: Visitor) -> Any:
        return visitor.visit_while(self)


class Sequence(Node):
    def __init__(self, statements: list[Node]) -> None:
        self.statements = statements

    def accept(self, visitor: Visitor) -> Any:
        return visitor.visit_sequence(self)


class Parser:
    def __init__(self, lexer: Lexer) -> None:
        self.lexer = lexer
        self.token = lexer.next()

    def advance(self) -> Token:
        token = self.token
        self.token = self.lexer.next()
        return token

    def skip(self, kind: str) -> bool:
        if self.token.kind != kind:
            return False
        self.advance()
        return True

    def expect(self, kind: str) -> str:
        if self.token.kind != kind:
            raise ValueError(f"expected {kind}, found {self.token.kind}")
        return self.advance().text

    def primary(self) -> Node:
        if self.token.kind == "number":
            return Literal(int(self.advance().text))
        if not self.skip("("):
            return Name(self.expect("name"))
        inner = self.expression(0)
        self.expect(")")
        return inner

    def expression(self, above: int) -> Node:
        left = self.primary()
        while True:
            operator = OPERATORS.get(self.token.kind)
            if operator is None or operator.precedence <= above:
                return left
            self.advance()
            left = Binary(operator, left, self.expression(operator.precedence))

    def last_expression(self) -> Node:
        value = self.expression(0)
        self.expect(";")
        return value

    def statement(self) -> Node:
        if self.skip("print"):
            return Print(self.last_expression())
        if self.skip("while"):
            return While(self.expression(0), self.sequence())
        if self.skip("if"):
            test, yes = self.expression(0), self.sequence()
            self.expect("else")
            return If(test, yes, self.sequence())
        name = self.expect("name")
        self.expect("=")
        return Assign(name, self.last_expression())

    def sequence(self) -> Node:
        statements = []
        self.expect("{")
        while not self.skip("}"):
            statements.append(self.statement())
        return Sequence(statements)


# What a visit gives depends on both the visitor and the node.
class Visitor:
    def visit(self, node: Node) -> Any:
        return node.accept(self)

    def visit_literal(self, node: Literal) -> Any:
        raise NotImplementedError

    def visit_name(self, node: Name) -> Any:
        raise NotImplementedError

    def visit_binary(self, node: Binary) -> Any:
        raise NotImplementedError

    def visit_assign(self, node: Assign) -> Any:
        raise NotImplementedError

    def visit_print(self, node: Print) -> Any:
        raise NotImplementedError

    def visit_if(self, node: If) -> Any:
        raise NotImplementedError

    def visit_while(self, node: While) -> Any:
        raise NotImplementedError

    def visit_sequence(self, node: Sequence) -> Any:
        for statement in node.statements:
            self.visit(statement)


class Evaluator(Visitor):
    def __init__(self, emit: Callable[[int], None]) -> None:
        self.values: dict[str, int] = {}
        self.emit = emit

    def visit_literal(self, node: Literal) -> int:
        return node.value

    def visit_name(self, node: Name) -> int:
        return self.values[node.name]

    def visit_binary(self, node: Binary) -> int:
        return node.operator.apply(self.visit(node.left), self.visit(node.right))

    def visit_assign(self, node: Assign) -> None:
        self.values[node.name] = self.visit(node.value)

    def visit_print(self, node: Print) -> None:
        self.emit(self.visit(node.value))

    def visit_if(self, node: If) -> None:
        self.visit(node.yes if self.visit(node.test) != 0 else node.no)

    def visit_while(self, node: While) -> None:
        while self.visit(node.test) != 0:
            self.visit(node.body)


# Copies a tree, so that a pass need only say what it changes.
class Rewriter(Visitor):
    def visit_literal(self, node: Literal) -> Any:
        return node

    def visit_name(self, node: Name) -> Any:
        return node

    def visit_binary(self, node: Binary) -> Any:
        return Binary(node.operator, self.visit(node.left), self.visit(node.right))

    def visit_assign(self, node: Assign) -> Any:
        return Assign(node.name, self.visit(node.value))

    def visit_print(self, node: Print) -> Any:
        return Print(self.visit(node.value))

    def visit_if(self, node: If) -> Any:
        return If(self.visit(node.test), self.visit(node.yes), self.visit(node.no))

    def visit_while(self, node: While) -> Any:
        return While(self.visit(node.test), self.visit(node.body))

    def visit_sequence(self, node: Sequence) -> Any:
        return Sequence([self.visit(statement) for statement in node.statements])


class ConstantFolder(Rewriter):
    def __init__(self) -> None:
        self.folds = 0

    def folded(self, node: Node) -> Node:
        self.folds += 1
        return node

    def visit_binary(self, node: Binary) -> Node:
        copy: Binary = super().visit_binary(node)
        left, right = copy.left.constant(), copy.right.constant()
        if right is None:
            return copy
        if left is not None:
            return self.folded(Literal(node.operator.apply(left, right)))
        return self.folded(copy.left) if right == node.operator.identity else copy

    def visit_if(self, node: If) -> Node:
        copy: If = super().visit_if(node)
        test = copy.test.constant()
        return copy if test is None else self.folded(copy.yes if test != 0 else copy.no)


class Instruction:
    def is_dead(self, live: set[int]) -> bool:
        return False

    # Turns the registers that are live after the instruction into those that are live before it.
    def update_liveness(self, live: set[int]) -> None:
        pass

    def successors(self) -> list[Block]:
        return []

    def execute(self, machine: Machine) -> None:
        raise NotImplementedError


class Definition(Instruction):
    def __init__(self, target: int) -> None:
        self.target = target

    def is_dead(self, live: set[int]) -> bool:
        return self.target not in live

    def update_liveness(self, live: set[int]) -> None:
        live.remove(self.target)


class Load(Definition):
    def __init__(self, target: int, value: int) -> None:
        super().__init__(target)
        self.value = value

    def execute(self, machine: Machine) -> None:
        machine.set(self.target, self.value)


class Move(Definition):
    def __init__(self, target: int, source: int) -> None:
        super().__init__(target)
        self.source = source

    def update_liveness(self, live: set[int]) -> None:
        super().update_liveness(live)
        live.add(self.source)

    def execute(self, machine: Machine) -> None:
        machine.set(self.target, machine.get(self.source))


class Compute(Definition):
    def __init__(self, target: int, operator: Operator, left: int, right: int) -> None:
        super().__init__(target)
        self.operator = operator
        self.left = left
        self.right = right

    def update_liveness(self, live: set[int]) -> None:
        super().update_liveness(live)
        live.add(self.left)
        live.add(self.right)

    def execute(self, machine: Machine) -> None:
        machine.set(self.target, self.operator.apply(machine.get(self.left), machine.get(self.right)))


class Output(Instruction):
    def __init__(self, source: int) -> None:
        self.source = source

    def update_liveness(self, live: set[int]) -> None:
        live.add(self.source)

    def execute(self, machine: Machine) -> None:
        machine.emit(machine.get(self.source))


class Jump(Instruction):
    def __init__(self, block: Block) -> None:
        self.block = block

    def successors(self) -> list[Block]:
        return [self.block]

    def execute(self, machine: Machine) -> None:
        machine.next_block = self.block


class Branch(Instruction):
    def __init__(self, test: int, yes: Block, no: Block) -> None:
        self.test = test
        self.yes = yes
        self.no = no

    def update_liveness(self, live: set[int]) -> None:
        live.add(self.test)

    def successors(self) -> list[Block]:
        return [self.yes, self.no]

    def execute(self, machine: Machine) -> None:
        machine.next_block = self.yes if machine.get(self.test) != 0 else self.no


class Block:
    def __init__(self) -> None:
        self.instructions: list[Instruction] = []
        self.live_in: set[int] = set()

    def live_out(self) -> set[int]:
        live: set[int] = set()
        for successor in self.instructions[-1].successors():
            live |= successor.live_in
        return live

    # A dead instruction keeps nothing alive, so a chain of them goes in one pass.
    def scan_backwards(self, on_needed: Callable[[Instruction], None]) -> set[int]:
        live = self.live_out()
        for instruction in reversed(self.instructions):
            if not instruction.is_dead(live):
                instruction.update_liveness(live)
                on_needed(instruction)
        return live

    # The set only grows, so its size tells whether it changed.
    def update_liveness(self) -> bool:
        before = len(self.live_in)
        self.live_in = self.scan_backwards(lambda instruction: None)
        return len(self.live_in) != before

    def sweep(self) -> None:
        kept: list[Instruction] = []
        self.scan_backwards(kept.append)
        kept.reverse()
        self.instructions = kept


class Routine:
    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.registers = 0

    def new_register(self) -> int:
        self.registers += 1
        return self.registers - 1

    def size(self) -> int:
        return sum(len(block.instructions) for block in self.blocks)

    def remove_dead_code(self) -> None:
        changed = True
        while changed:
            changed = False
            for block in reversed(self.blocks):
                if block.update_liveness():
                    changed = True
        for block in self.blocks:
            block.sweep()


# A visit to an expression gives the register that holds its value.
class Lowerer(Visitor):
    def __init__(self, routine: Routine) -> None:
        self.routine = routine
        self.variables: dict[str, int] = {}
        self.enter(Block())

    def enter(self, block: Block) -> None:
        self.routine.blocks.append(block)
        self.block = block

    def add(self, instruction: Instruction) -> None:
        self.block.instructions.append(instruction)

    def define(self, instruction: Definition) -> int:
        self.add(instruction)
        return instruction.target

    def register_of(self, name: str) -> int:
        if name not in self.variables:
            self.variables[name] = self.routine.new_register()
        return self.variables[name]

    def lower_arm(self, block: Block, body: Node, after: Block) -> None:
        self.enter(block)
        self.visit(body)
        self.add(Jump(after))

    def visit_literal(self, node: Literal) -> int:
        return self.define(Load(self.routine.new_register(), node.value))

    def visit_name(self, node: Name) -> int:
        return self.register_of(node.name)

    def visit_binary(self, node: Binary) -> int:
        left, right = self.visit(node.left), self.visit(node.right)
        return self.define(Compute(self.routine.new_register(), node.operator, left, right))

    def visit_assign(self, node: Assign) -> None:
        self.add(Move(self.register_of(node.name), self.visit(node.value)))

    def visit_print(self, node: Print) -> None:
        self.add(Output(self.visit(node.value)))

    def visit_if(self, node: If) -> None:
        yes, no, after = Block(), Block(), Block()
        self.add(Branch(self.visit(node.test), yes, no))
        self.lower_arm(yes, node.yes, after)
        self.lower_arm(no, node.no, after)
        self.enter(after)

    def visit_while(self, node: While) -> None:
        head, body, after = Block(), Block(), Block()
        self.add(Jump(head))
        self.enter(head)
        self.add(Branch(self.visit(node.test), body, after))
        self.lower_arm(body, node.body, head)
        self.enter(after)


class Machine:
    def __init__(self, routine: Routine, emit: Callable[[int], None]) -> None:
        self.registers = [0] * routine.registers
        self.next_block: Block | None = routine.blocks[0]
        self.emit = emit

    def get(self, register: int) -> int:
        return self.registers[register]

    def set(self, register: int, value: int) -> None:
        self.registers[register] = value

    # Gives the number of instructions that it ran.
    def run(self) -> int:
        steps = 0
        while self.next_block is not None:
            block = self.next_block
            self.next_block = None
            for instruction in block.instructions:
                instruction.execute(self)
            steps += len(block.instructions)
        return steps


def main() -> None:
    generator, folder = Generator(1234567), ConstantFolder()
    characters = lowered = kept = steps = expected = actual = 0

    def note_expected(value: int) -> None:
        nonlocal expected
        expected = (expected * 31 + value) % 1_000_003

    def note_actual(value: int) -> None:
        nonlocal actual
        actual = (actual * 31 + value) % 1_000_003

    for _ in range(PROGRAMS):
        source = generator.program()
        characters += len(source)
        tree = Parser(Lexer(source)).sequence()
        Evaluator(note_expected).visit(tree)
        routine = Routine()
        Lowerer(routine).visit(folder.visit(tree))
        lowered += routine.size()
        routine.remove_dead_code()
        kept += routine.size()
        steps += Machine(routine, note_actual).run()
        assert actual == expected, "the machine must agree with the tree"
    print(f"{characters} characters, {folder.folds} folds")
    print(f"{lowered} instructions, {kept} kept, {steps} run")
    print(f"checksum {actual}")


main()
