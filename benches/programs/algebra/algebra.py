from __future__ import annotations

from math import floor
from typing import Callable

Function = Callable[[float], float]

CURVES = 26
ORDER = 5


class Formula:
    def constant(self) -> float | None:
        return None

    def size(self) -> int:
        return 1

    def at(self, x: float) -> float:
        raise NotImplementedError

    def derivative(self) -> Formula:
        raise NotImplementedError


class Number(Formula):
    def __init__(self, value: float) -> None:
        self.value = value

    def constant(self) -> float:
        return self.value

    def at(self, x: float) -> float:
        return self.value

    def derivative(self) -> Formula:
        return Number(0.0)

    def __str__(self) -> str:
        return f"{self.value:g}"


class Variable(Formula):
    def at(self, x: float) -> float:
        return x

    def derivative(self) -> Formula:
        return Number(1.0)

    def __str__(self) -> str:
        return "x"


class Operation(Formula):
    sign: str

    def __init__(self, left: Formula, right: Formula) -> None:
        self.left = left
        self.right = right

    def size(self) -> int:
        return 1 + self.left.size() + self.right.size()

    def __str__(self) -> str:
        return f"({self.left} {self.sign} {self.right})"


class Sum(Operation):
    sign = "+"

    def at(self, x: float) -> float:
        return self.left.at(x) + self.right.at(x)

    def derivative(self) -> Formula:
        return add(self.left.derivative(), self.right.derivative())


class Difference(Operation):
    sign = "-"

    def at(self, x: float) -> float:
        return self.left.at(x) - self.right.at(x)

    def derivative(self) -> Formula:
        return subtract(self.left.derivative(), self.right.derivative())


class Product(Operation):
    sign = "*"

    def at(self, x: float) -> float:
        return self.left.at(x) * self.right.at(x)

    def derivative(self) -> Formula:
        left, right = self.left, self.right
        return add(multiply(left.derivative(), right), multiply(left, right.derivative()))


class Quotient(Operation):
    sign = "/"

    def at(self, x: float) -> float:
        return self.left.at(x) / self.right.at(x)

    def derivative(self) -> Formula:
        top = subtract(self.left.derivative(), multiply(self, self.right.derivative()))
        return divide(top, self.right)


def add(a: Formula, b: Formula) -> Formula:
    p, q = a.constant(), b.constant()
    if p == 0:
        return b
    if q == 0:
        return a
    return Sum(a, b) if p is None or q is None else Number(p + q)


def subtract(a: Formula, b: Formula) -> Formula:
    p, q = a.constant(), b.constant()
    if q == 0:
        return a
    return Difference(a, b) if p is None or q is None else Number(p - q)


def multiply(a: Formula, b: Formula) -> Formula:
    p, q = a.constant(), b.constant()
    if p == 0 or q == 1:
        return a
    if q == 0 or p == 1:
        return b
    return Product(a, b) if p is None or q is None else Number(p * q)


def divide(a: Formula, b: Formula) -> Formula:
    return a if a.constant() == 0 or b.constant() == 1 else Quotient(a, b)


def find_root(f: Function, slope: Function) -> float | None:
    x = 1.0
    for _ in range(50):
        step = f(x) / slope(x)
        x -= step
        if abs(step) < 1e-9:
            return x
    return None


def integrate(f: Function, start: float, end: float, slices: int) -> float:
    width, total = (end - start) / slices, 0.0
    for i in range(slices):
        x = start + i * width
        total = total + f(x) + 4 * f(x + width / 2) + f(x + width)
    return total * width / 6


def squared(f: Function) -> Function:
    def square(x: float) -> float:
        y = f(x)
        return y * y

    return square


def make_curve(n: float) -> Formula:
    x = Variable()
    square = multiply(x, x)
    top = subtract(multiply(add(square, Number(3.0)), multiply(square, x)), Number(n))
    return divide(top, add(square, Number(n + 1)))


def main() -> None:
    nodes, roots, areas = 0, 0.0, 0.0
    for n in range(1, CURVES + 1):
        curve = make_curve(float(n))
        roots += find_root(curve.at, curve.derivative().at) or 0.0
        for _ in range(ORDER):
            curve = curve.derivative()
            nodes += curve.size()
            areas += integrate(squared(curve.at), 0.0, 2.0, 8)
    print(make_curve(12.0).derivative())
    print(f"{nodes} nodes, roots {floor(roots * 1000)}, areas {floor(areas)}")


main()
