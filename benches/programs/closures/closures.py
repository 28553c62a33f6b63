from collections.abc import Callable
from functools import reduce

Step = Callable[[int], int]


def adder(amount: int) -> Step:
    return lambda x: x + amount


def compose(f: Step, g: Step) -> Step:
    return lambda x: g(f(x))


def counter() -> Callable[[], int]:
    count = 0

    def tick() -> int:
        nonlocal count
        count += 1
        return count

    return tick


def pipeline(numbers: list[int], shift: int) -> int:
    tick = counter()
    transform = compose(adder(shift), lambda x: x * 3 % 1000)
    kept = filter(lambda x: x % 4 != 0, map(transform, numbers))
    return reduce(lambda total, x: total + x + tick(), kept, 0)


def short_lived(count: int) -> int:
    value = 0
    for i in range(count):
        value = compose(adder(i), adder(1))(value) % 10007
    return value


numbers = list(range(500))
total = 0
for shift in range(7000):
    total += pipeline(numbers, shift) + short_lived(100)
print(total)
