from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar

MODULUS = 1_000_003
T = TypeVar("T")
R = TypeVar("R")


class OrderedCollection(Generic[T]):
    def __init__(self) -> None:
        self.items: list[T] = []
        self.first = 0

    def size(self) -> int:
        return len(self.items) - self.first

    def is_empty(self) -> bool:
        return self.size() == 0

    def at(self, index: int) -> T:
        return self.items[self.first + index]

    def last(self) -> T:
        return self.at(self.size() - 1)

    def add(self, item: T) -> None:
        self.items.append(item)

    # The items stay where they are, so that a queue takes constant time.
    def remove_first(self) -> T:
        item = self.at(0)
        self.first += 1
        return item

    def remove(self, item: T) -> None:
        del self.items[self.items.index(item, self.first)]

    def for_each(self, action: Callable[[T], None]) -> None:
        for i in range(self.first, len(self.items)):
            action(self.items[i])

    def select(self, test: Callable[[T], bool]) -> OrderedCollection[T]:
        chosen: OrderedCollection[T] = OrderedCollection()
        self.for_each(lambda item: chosen.add(item) if test(item) else None)
        return chosen

    def fold(self, start: R, combine: Callable[[R, T], R]) -> R:
        result = start

        def step(item: T) -> None:
            nonlocal result
            result = combine(result, item)

        self.for_each(step)
        return result


def collection_of(item: T) -> OrderedCollection[T]:
    collection: OrderedCollection[T] = OrderedCollection()
    collection.add(item)
    return collection


class Strength:
    def __init__(self, name: str, rank: int) -> None:
        self.name = name
        self.rank = rank

    def is_stronger(self, other: Strength) -> bool:
        return self.rank < other.rank

    def weaker_of(self, other: Strength) -> Strength:
        return other if self.is_stronger(other) else self


# From the strongest to the weakest.
STRENGTHS: OrderedCollection[Strength] = OrderedCollection()


def define_strength(name: str) -> Strength:
    strength = Strength(name, STRENGTHS.size())
    STRENGTHS.add(strength)
    return strength


REQUIRED = define_strength("required")
PREFERRED = define_strength("preferred")
STRONG = define_strength("strong")
NORMAL = define_strength("normal")
WEAK = define_strength("weak")
WEAKEST = define_strength("weakest")


class Variable:
    def __init__(self, value: int) -> None:
        self.value = value
        self.constraints: OrderedCollection[Constraint] = OrderedCollection()
        self.source: Constraint | None = None
        self.mark = 0
        # A constraint must be stronger than this to take the variable over.
        self.walk_strength = WEAKEST
        self.is_constant = True

    def attach(self, constraint: Constraint) -> None:
        self.constraints.add(constraint)

    def detach(self, constraint: Constraint) -> None:
        self.constraints.remove(constraint)
        if self.source is constraint:
            self.source = None

    def release(self) -> None:
        self.source = None
        self.walk_strength = WEAKEST
        self.is_constant = True

    def is_known(self, mark: int) -> bool:
        return self.mark == mark or self.is_constant or self.source is None

    def yields_to(self, strength: Strength, mark: int) -> bool:
        return self.mark != mark and strength.is_stronger(self.walk_strength)

    def for_each_consumer(self, action: Callable[[Constraint], None]) -> None:
        def visit(constraint: Constraint) -> None:
            if constraint is not self.source and constraint.is_satisfied():
                action(constraint)

        self.constraints.for_each(visit)


class Constraint:
    def __init__(self, strength: Strength) -> None:
        self.strength = strength

    def is_satisfied(self) -> bool:
        raise NotImplementedError

    def unsatisfy(self) -> None:
        raise NotImplementedError

    def choose_method(self, mark: int) -> None:
        raise NotImplementedError

    def output(self) -> Variable:
        raise NotImplementedError

    def output_strength(self) -> Strength:
        raise NotImplementedError

    def for_each_variable(self, action: Callable[[Variable], None]) -> None:
        raise NotImplementedError

    def for_each_input(self, action: Callable[[Variable], None]) -> None:
        raise NotImplementedError

    def execute(self) -> None:
        raise NotImplementedError

    def is_edit(self) -> bool:
        return False

    def attach(self) -> None:
        self.for_each_variable(lambda variable: variable.attach(self))

    def detach(self) -> None:
        self.for_each_variable(lambda variable: variable.detach(self))
        self.unsatisfy()

    def mark_inputs(self, mark: int) -> None:
        def visit(variable: Variable) -> None:
            variable.mark = mark

        self.for_each_input(visit)

    def inputs_are_known(self, mark: int) -> bool:
        known = True

        def visit(variable: Variable) -> None:
            nonlocal known
            if not variable.is_known(mark):
                known = False

        self.for_each_input(visit)
        return known

    # A constant output is computed now, so that no plan need hold it.
    def recalculate(self) -> None:
        output = self.output()
        output.walk_strength = self.output_strength()
        output.is_constant = not self.is_edit()

        def visit(variable: Variable) -> None:
            if not variable.is_constant:
                output.is_constant = False

        self.for_each_input(visit)
        if output.is_constant:
            self.execute()


class UnaryConstraint(Constraint):
    def __init__(self, variable: Variable, strength: Strength) -> None:
        super().__init__(strength)
        self.variable = variable
        self.satisfied = False

    def is_satisfied(self) -> bool:
        return self.satisfied

    def unsatisfy(self) -> None:
        self.satisfied = False

    def choose_method(self, mark: int) -> None:
        self.satisfied = self.variable.yields_to(self.strength, mark)

    def output(self) -> Variable:
        return self.variable

    def output_strength(self) -> Strength:
        return self.strength

    def for_each_variable(self, action: Callable[[Variable], None]) -> None:
        action(self.variable)

    def for_each_input(self, action: Callable[[Variable], None]) -> None:
        pass


class StayConstraint(UnaryConstraint):
    def execute(self) -> None:
        pass


class EditConstraint(UnaryConstraint):
    def __init__(self, variable: Variable, strength: Strength) -> None:
        super().__init__(variable, strength)
        self.wanted = variable.value

    def is_edit(self) -> bool:
        return True

    def execute(self) -> None:
        self.variable.value = self.wanted


IDLE, FORWARD, BACKWARD = 0, 1, 2


class BinaryConstraint(Constraint):
    def __init__(self, left: Variable, right: Variable, strength: Strength) -> None:
        super().__init__(strength)
        self.left = left
        self.right = right
        self.direction = IDLE

    def is_satisfied(self) -> bool:
        return self.direction != IDLE

    def unsatisfy(self) -> None:
        self.direction = IDLE

    # It writes to the side that is held less firmly.
    def choose_method(self, mark: int) -> None:
        may_go_forward = self.right.yields_to(self.strength, mark)
        may_go_backward = self.left.yields_to(self.strength, mark)
        right_is_firmer = self.right.walk_strength.is_stronger(self.left.walk_strength)
        if may_go_backward and (right_is_firmer or not may_go_forward):
            self.direction = BACKWARD
        else:
            self.direction = FORWARD if may_go_forward else IDLE

    def input(self) -> Variable:
        return self.left if self.direction == FORWARD else self.right

    def output(self) -> Variable:
        return self.right if self.direction == FORWARD else self.left

    def output_strength(self) -> Strength:
        return self.strength.weaker_of(self.input().walk_strength)

    def for_each_variable(self, action: Callable[[Variable], None]) -> None:
        action(self.left)
        action(self.right)

    def for_each_input(self, action: Callable[[Variable], None]) -> None:
        action(self.input())


class EqualityConstraint(BinaryConstraint):
    def execute(self) -> None:
        self.output().value = self.input().value


# Keeps right equal to left * scale + offset. It never writes to the scale or the offset.
class ScaleConstraint(BinaryConstraint):
    def __init__(self, left: Variable, scale: Variable, offset: Variable, right: Variable, strength: Strength) -> None:
        super().__init__(left, right, strength)
        self.scale = scale
        self.offset = offset

    def for_each_variable(self, action: Callable[[Variable], None]) -> None:
        super().for_each_variable(action)
        action(self.scale)
        action(self.offset)

    def for_each_input(self, action: Callable[[Variable], None]) -> None:
        super().for_each_input(action)
        action(self.scale)
        action(self.offset)

    def execute(self) -> None:
        if self.direction == FORWARD:
            self.right.value = self.left.value * self.scale.value + self.offset.value
        else:
            self.left.value = (self.right.value - self.offset.value) // self.scale.value


class Plan:
    def __init__(self) -> None:
        self.steps: OrderedCollection[Constraint] = OrderedCollection()

    def append(self, constraint: Constraint) -> None:
        self.steps.add(constraint)

    def size(self) -> int:
        return self.steps.size()

    def execute(self) -> None:
        self.steps.for_each(lambda constraint: constraint.execute())


C = TypeVar("C", bound=Constraint)


class Planner:
    def __init__(self) -> None:
        self.last_mark = 0
        self.displacements = 0
        self.planned_steps = 0

    def new_mark(self) -> int:
        self.last_mark += 1
        return self.last_mark

    def add(self, constraint: C) -> C:
        constraint.attach()
        self.enforce(constraint)
        return constraint

    def remove(self, constraint: Constraint) -> None:
        if not constraint.is_satisfied():
            constraint.detach()
            return
        output = constraint.output()
        constraint.detach()
        waiting = self.release_downstream(output)

        def retry_all(strength: Strength) -> None:
            def retry(candidate: Constraint) -> None:
                if candidate.strength is strength and not candidate.is_satisfied():
                    self.enforce(candidate)

            waiting.for_each(retry)

        # The strongest go first, so that few are displaced again.
        STRENGTHS.for_each(retry_all)

    def enforce(self, constraint: Constraint | None) -> None:
        mark = self.new_mark()
        while constraint is not None:
            constraint = self.satisfy(constraint, mark)

    # Gives the constraint that this one displaced.
    def satisfy(self, constraint: Constraint, mark: int) -> Constraint | None:
        constraint.choose_method(mark)
        if not constraint.is_satisfied():
            if constraint.strength is REQUIRED:
                raise ValueError("a required constraint cannot be satisfied")
            return None
        constraint.mark_inputs(mark)
        output = constraint.output()
        displaced = output.source
        if displaced is not None:
            displaced.unsatisfy()
            self.displacements += 1
        output.source = constraint
        self.propagate(constraint, mark)
        output.mark = mark
        return displaced

    def propagate(self, start: Constraint, mark: int) -> None:
        todo = collection_of(start)
        while not todo.is_empty():
            constraint = todo.remove_first()
            if constraint.output().mark == mark:
                raise ValueError("the constraints form a cycle")
            constraint.recalculate()
            constraint.output().for_each_consumer(todo.add)

    # Gives the unsatisfied constraints that may now have a chance.
    def release_downstream(self, start: Variable) -> OrderedCollection[Constraint]:
        start.release()
        waiting: OrderedCollection[Constraint] = OrderedCollection()
        todo = collection_of(start)

        def note(constraint: Constraint) -> None:
            if not constraint.is_satisfied():
                waiting.add(constraint)

        def follow(consumer: Constraint) -> None:
            consumer.recalculate()
            todo.add(consumer.output())

        while not todo.is_empty():
            variable = todo.remove_first()
            variable.constraints.for_each(note)
            variable.for_each_consumer(follow)
        return waiting

    def plan_for(self, constraints: OrderedCollection[Constraint]) -> Plan:
        mark = self.new_mark()
        plan = Plan()
        todo = constraints.select(lambda constraint: constraint.is_edit() and constraint.is_satisfied())
        while not todo.is_empty():
            constraint = todo.remove_first()
            output = constraint.output()
            if output.mark != mark and constraint.inputs_are_known(mark):
                plan.append(constraint)
                output.mark = mark
                output.for_each_consumer(todo.add)
        self.planned_steps += plan.size()
        return plan


class Workload:
    def __init__(self, name: str) -> None:
        self.name = name
        self.planner = Planner()
        self.checksum = 0

    def run(self, size: int, round: int) -> None:
        raise NotImplementedError

    def record(self, value: int) -> None:
        self.checksum = (self.checksum * 31 + abs(value)) % MODULUS

    def record_all(self, variables: OrderedCollection[Variable]) -> None:
        self.record(variables.fold(0, lambda total, variable: total + variable.value))

    # Moves a variable through some values, as a pointer would, and watches another.
    def drag(self, variable: Variable, strength: Strength, start: int, moves: int, watched: Variable) -> None:
        edit = self.planner.add(EditConstraint(variable, strength))
        plan = self.planner.plan_for(collection_of(edit))
        for move in range(moves):
            edit.wanted = start + move
            plan.execute()
            self.record(watched.value)
        self.planner.remove(edit)

    def report(self) -> None:
        displaced, planned = self.planner.displacements, self.planner.planned_steps
        print(f"{self.name}: {displaced} displaced, {planned} planned, checksum {self.checksum}")


class ChainWorkload(Workload):
    def run(self, size: int, round: int) -> None:
        links = collection_of(Variable(0))
        for _ in range(size):
            link = Variable(0)
            self.planner.add(EqualityConstraint(links.last(), link, REQUIRED))
            links.add(link)
        head, middle, tail = links.at(0), links.at(size // 2), links.last()
        self.planner.add(StayConstraint(tail, STRONG))
        self.drag(head, PREFERRED, round, 60, tail)
        assert tail.value == round + 59, "the tail must follow the head"
        self.drag(middle, WEAK, 0, 5, head)
        assert head.value == round + 59, "a weak edit must lose to the stay"
        self.drag(middle, PREFERRED, 2 * round, 20, head)
        self.record_all(links)


class ProjectionWorkload(Workload):
    def run(self, size: int, round: int) -> None:
        scale, offset = Variable(10), Variable(1000)
        points: OrderedCollection[Variable] = OrderedCollection()
        images: OrderedCollection[Variable] = OrderedCollection()
        for i in range(size):
            point, image = Variable(i), Variable(0)
            self.planner.add(StayConstraint(point, NORMAL))
            self.planner.add(ScaleConstraint(point, scale, offset, image, REQUIRED))
            points.add(point)
            images.add(image)
        for i in range(0, size, 10):
            self.drag(points.at(i), PREFERRED, round, 5, images.at(i))
            self.drag(images.at(i), PREFERRED, 2000 + round, 5, points.at(i))
        self.drag(scale, PREFERRED, 2, 10, images.last())
        self.drag(offset, PREFERRED, round, 10, images.last())
        assert images.last().value == points.last().value * 11 + round + 9, "an image must follow its point"
        self.record_all(images)


def run_phase(workloads: list[Workload], size: int, rounds: int) -> None:
    for round in range(rounds):
        for workload in workloads:
            workload.run(size, round)
    for workload in workloads:
        workload.report()


run_phase([ChainWorkload("long chains")], 100, 200)
run_phase([ProjectionWorkload("wide projections")], 100, 300)
run_phase([ChainWorkload("short chains"), ProjectionWorkload("narrow projections")], 20, 500)
