from typing import Any, Sequence, TypeVar, Union

T = TypeVar("T")
Tree = tuple[Any, ...]

SHEETS = 6
ROWS, EDITS = 200, 4
COLUMNS = "ABCDEFGHIJ"
PRECEDENCE = {"<": 1, ">": 1, "+": 2, "-": 2, "*": 3, "/": 3}


class Random:
    def __init__(self, seed: int) -> None:
        self.state = seed

    def next(self) -> int:
        self.state = self.state * 48271 % 2147483647
        return self.state

    def below(self, limit: int) -> int:
        return self.next() % limit

    def pick(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]


rng = Random(42)


class Fault(Exception):
    pass


def tokenize(text: str) -> list[tuple[str, str]]:
    tokens = []
    i = 0
    while i < len(text):
        start, letter = i, text[i]
        i += 1
        if letter.isdigit():
            while i < len(text) and (text[i].isdigit() or text[i] == "."):
                i += 1
            tokens.append(("number", text[start:i]))
        elif letter.isalpha():
            while i < len(text) and text[i].isalnum():
                i += 1
            tokens.append(("name", text[start:i]))
        elif letter != " ":
            tokens.append((letter, letter))
    tokens.append(("end", ""))
    return tokens


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens = tokenize(text)
        self.position = 0

    def peek(self) -> str:
        return self.tokens[self.position][0]

    def accept(self, kind: str) -> bool:
        if self.peek() != kind:
            return False
        self.position += 1
        return True

    def expect(self, kind: str) -> str:
        if not self.accept(kind):
            raise Fault("#SYNTAX")
        return self.tokens[self.position - 1][1]

    def expression(self, tighter_than: int) -> Tree:
        left = self.operand()
        while PRECEDENCE.get(self.peek(), 0) > tighter_than:
            operator = self.expect(self.peek())
            left = ("binary", operator, left, self.expression(PRECEDENCE[operator]))
        return left

    def operand(self) -> Tree:
        if self.peek() == "number":
            return ("number", float(self.expect("number")))
        if self.accept("-"):
            return ("negate", self.operand())
        if self.accept("("):
            inner = self.expression(0)
            self.expect(")")
            return inner
        name = self.expect("name")
        if self.accept(":"):
            return ("range", name, self.expect("name"))
        if not self.accept("("):
            return ("cell", name)
        arguments = [self.expression(0)]
        while self.accept(","):
            arguments.append(self.expression(0))
        self.expect(")")
        return ("call", name, arguments)


def parse(text: str) -> Tree:
    parser = Parser(text)
    tree = parser.expression(0)
    parser.expect("end")
    return tree


def cells_between(first: str, last: str) -> list[str]:
    return [
        f"{chr(column)}{row}"
        for row in range(int(first[1:]), int(last[1:]) + 1)
        for column in range(ord(first[0]), ord(last[0]) + 1)
    ]


def apply(operator: str, a: float, b: float) -> float:
    if operator == "+":
        return a + b
    if operator == "-":
        return a - b
    if operator == "*":
        return a * b
    if operator == "<":
        return float(a < b)
    if operator == ">":
        return float(a > b)
    if b == 0:
        raise Fault("#DIV/0")
    return a / b


class Sheet:
    def __init__(self) -> None:
        self.trees: dict[str, Tree] = {}
        self.values: dict[str, Union[float, str]] = {}

    def set(self, name: str, text: str) -> None:
        try:
            self.trees[name] = parse(text)
        except Fault as fault:
            self.trees[name] = ("error", fault.args[0])

    def value(self, name: str) -> Union[float, str]:
        if name not in self.values:
            self.values[name] = "#CYCLE"
            try:
                self.values[name] = self.evaluate(self.trees.get(name, ("error", "#REF")))
            except Fault as fault:
                self.values[name] = fault.args[0]
        return self.values[name]

    def evaluate(self, tree: Tree) -> float:
        tag = tree[0]
        if tag == "number":
            return tree[1]
        if tag == "negate":
            return -self.evaluate(tree[1])
        if tag == "call":
            return self.call(tree[1], tree[2])
        if tag == "binary":
            _, operator, left, right = tree
            return apply(operator, self.evaluate(left), self.evaluate(right))
        value = self.value(tree[1]) if tag == "cell" else tree[1]
        if isinstance(value, str):
            raise Fault(value)
        return value

    def call(self, name: str, arguments: list[Tree]) -> float:
        if name == "IF":
            condition, yes, no = arguments
            return self.evaluate(yes if self.evaluate(condition) != 0 else no)
        _, first, last = arguments[0]
        values = [self.value(cell) for cell in cells_between(first, last)]
        numbers = [value for value in values if isinstance(value, float)]
        if not numbers:
            raise Fault("#EMPTY")
        if name == "MIN":
            return min(numbers)
        if name == "MAX":
            return max(numbers)
        return sum(numbers) / len(numbers)


def random_formula(row: int, depth: int) -> str:
    kind = rng.below(1 if row == 1 else 3 if depth == 0 else 8)
    if kind == 0:
        return f"{rng.below(100)}.{rng.below(10)}"
    if kind < 3:
        return f"{rng.pick(COLUMNS)}{1 + rng.below(row - 1)}"
    if kind == 3:
        name, left = rng.pick(["MIN", "MAX", "AVERAGE"]), rng.below(8)
        return f"{name}({COLUMNS[left]}{max(1, row - 4)}:{COLUMNS[left + 2]}{row - 1})"
    a, b = random_formula(row, depth - 1), random_formula(row, depth - 1)
    if kind == 4:
        return f"IF({a} > 20, {b}, -1.5)"
    if kind == 5:
        return f"{a} / ({b} * 0.01 + 1)"
    return f"({a} {rng.pick('+-')} {b}) * 0.5"


def random_entry(name: str, row: int) -> str:
    text = random_formula(row, 3)
    slip = rng.below(400)
    return text + [" +", " / 0", " + Z9", f" + {name}"][slip] if slip < 4 else text


def main() -> None:
    total = 0.0
    errors: dict[str, int] = {}
    names = cells_between("A1", f"J{ROWS}")
    for _ in range(SHEETS):
        sheet = Sheet()
        for name in names:
            sheet.set(name, random_entry(name, int(name[1:])))
        for _ in range(EDITS):
            sheet.set(f"{rng.pick(COLUMNS)}1", str(rng.below(100)))
            sheet.values.clear()
            for name in names:
                value = sheet.value(name)
                if isinstance(value, str):
                    errors[value] = errors.get(value, 0) + 1
                else:
                    total += value
    print(f"total {total:.3f}")
    for kind in sorted(errors):
        print(f"{kind:<8}{errors[kind]:>6}")


main()
