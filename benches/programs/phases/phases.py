from collections.abc import Callable
from typing import TypeVar

Item = TypeVar("Item")


def fold(items: list[Item], start: float, combine: Callable[[float, Item], float]) -> float:
    total = start
    for item in items:
        total = combine(total, item)
    return total


def add(a: float, b: float) -> float:
    return a + b


def rises(items: list[float]) -> int:
    count = 0
    for i in range(1, len(items)):
        if items[i] > items[i - 1]:
            count += 1
    return count


def generate(make: Callable[[int], Item]) -> list[Item]:
    return [make(i * i % 1009) for i in range(1000)]


def numeric_phase(items: list[float]) -> None:
    total: float = 0
    count = 0
    for _ in range(10000):
        total = fold(items, total % 1000, add)
        count += rises(items)
    print(f"{total:.2f} {count}")


class Coin:
    def __init__(self, value: int) -> None:
        self.value = value


def coin_phase(coins: list[Coin]) -> None:
    total: float = 0
    for _ in range(10000):
        total = fold(coins, total % 1000, lambda so_far, coin: add(so_far, coin.value))
    print(total)


numeric_phase(generate(lambda n: n))
numeric_phase(generate(lambda n: n + 0.25))
numeric_phase(generate(lambda n: n if n % 3 == 0 else n / 4))
coin_phase(generate(Coin))
