# The solver knows when an output is set; testing for it again would slow this twin alone.
# mypy: disable-error-code="union-attr"
from __future__ import annotations

REQUIRED, PREFERRED, STRONG_DEFAULT, NORMAL, WEAKEST = range(5)
last_mark = 0


def new_mark() -> int:
    global last_mark
    last_mark += 1
    return last_mark


class Variable:
    def __init__(self, value: int) -> None:
        self.value = value
        self.constraints: list[Constraint] = []
        self.source: Constraint | None = None
        self.mark = 0
        self.strength = WEAKEST
        self.stay = True

    def push_consumers(self, todo: list[Constraint]) -> None:
        for c in self.constraints:
            if c is not self.source and c.output is not None:
                todo.append(c)


class Constraint:
    def __init__(self, strength: int) -> None:
        self.strength = strength
        self.output: Variable | None = None

    def choose_output(self, mark: int) -> None:
        raise NotImplementedError

    def is_ready(self, mark: int) -> bool:
        raise NotImplementedError

    def recalculate(self) -> None:
        raise NotImplementedError

    def execute(self) -> None:
        raise NotImplementedError

    def enforce(self) -> None:
        mark = new_mark()
        c: Constraint | None = self
        while c is not None:
            c = c.satisfy(mark)

    def satisfy(self, mark: int) -> Constraint | None:
        self.choose_output(mark)
        output = self.output
        if output is None:
            return None
        displaced = output.source
        if displaced is not None:
            displaced.output = None
        output.source = self
        todo = [self]
        while todo:
            c = todo.pop()
            c.recalculate()
            c.output.push_consumers(todo)
        output.mark = mark
        return displaced


class Stay(Constraint):
    def __init__(self, variable: Variable, strength: int) -> None:
        super().__init__(strength)
        self.variable = variable
        variable.constraints.append(self)
        self.enforce()

    def choose_output(self, mark: int) -> None:
        v = self.variable
        self.output = v if v.mark != mark and self.strength < v.strength else None

    def is_edit(self) -> bool:
        return False

    def is_ready(self, mark: int) -> bool:
        return True

    def recalculate(self) -> None:
        self.output.strength = self.strength
        self.output.stay = not self.is_edit()

    def execute(self) -> None:
        pass


class Edit(Stay):
    def is_edit(self) -> bool:
        return True

    def retract(self) -> None:
        start = self.variable
        start.constraints.remove(self)
        if self.output is None:
            return
        self.output = None
        start.source = None
        start.strength = WEAKEST
        start.stay = True
        unsatisfied = []
        todo = [start]
        while todo:
            v = todo.pop()
            for c in v.constraints:
                if c.output is None:
                    unsatisfied.append(c)
                elif c is not v.source:
                    c.recalculate()
                    todo.append(c.output)
        for strength in range(REQUIRED, WEAKEST):
            for c in unsatisfied:
                if c.strength == strength and c.output is None:
                    c.enforce()


class Equal(Constraint):
    def __init__(self, a: Variable, b: Variable, strength: int) -> None:
        super().__init__(strength)
        self.a = a
        self.b = b
        self.input: Variable | None = None
        a.constraints.append(self)
        b.constraints.append(self)
        self.enforce()

    def choose_output(self, mark: int) -> None:
        a, b = self.a, self.b
        backward = b.mark == mark or (a.mark != mark and a.strength > b.strength)
        target = a if backward else b
        if target.mark != mark and self.strength < target.strength:
            self.output = target
            self.input = b if backward else a
            self.input.mark = mark
        else:
            self.output = None

    def is_ready(self, mark: int) -> bool:
        return self.input.mark == mark or self.input.stay or self.input.source is None

    def recalculate(self) -> None:
        self.output.strength = max(self.strength, self.input.strength)
        self.output.stay = self.input.stay
        if self.output.stay:
            self.execute()

    def execute(self) -> None:
        self.output.value = self.input.value


class Scale(Equal):
    def __init__(self, a: Variable, b: Variable, factor: int, offset: int, strength: int) -> None:
        self.factor = factor
        self.offset = offset
        super().__init__(a, b, strength)

    def execute(self) -> None:
        if self.output is self.b:
            self.b.value = self.a.value * self.factor + self.offset
        else:
            self.a.value = (self.b.value - self.offset) // self.factor


def make_plan(edit: Edit) -> list[Constraint]:
    mark = new_mark()
    plan = []
    todo: list[Constraint] = [edit]
    while todo:
        c = todo.pop()
        if c.output.mark != mark and c.is_ready(mark):
            plan.append(c)
            c.output.mark = mark
            c.output.push_consumers(todo)
    return plan


def drag(variable: Variable, watched: Variable, count: int) -> int:
    edit = Edit(variable, PREFERRED)
    plan = make_plan(edit)
    total = 0
    for value in range(count):
        variable.value = value
        for c in plan:
            c.execute()
        total += watched.value
    edit.retract()
    return total


def chain(length: int) -> int:
    first = last = Variable(0)
    for _ in range(length):
        following = Variable(0)
        Equal(last, following, REQUIRED)
        last = following
    Stay(last, STRONG_DEFAULT)
    return drag(first, last, 100)


def fan(width: int) -> int:
    hub = Variable(1)
    Stay(hub, NORMAL)
    tips = []
    for i in range(width):
        tip = Variable(0)
        Scale(hub, tip, i + 1, 1000, REQUIRED)
        tips.append(tip)
    return drag(hub, tips[-1], 10) + drag(tips[0], tips[-1], 10)


chains, fans = 0, 0
for _ in range(800):
    chains += chain(100)
    fans += fan(100)
print(chains, fans)
