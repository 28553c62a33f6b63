from collections.abc import Callable
from math import floor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

DAYS = 8000
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


def fold(items: list[T], start: R, f: Callable[[R, T], R]) -> R:
    result = start
    for item in items:
        result = f(result, item)
    return result


def any_of(items: list[T], test: Callable[[T], bool]) -> bool:
    for item in items:
        if test(item):
            return True
    return False


class Animal:
    def __init__(self, age: int, weight: float) -> None:
        self.age = age
        self.weight = weight


class Herd:
    def __init__(self, animals: list[Animal]) -> None:
        self.animals = animals

    def for_each(self, action: Callable[[Animal], None]) -> None:
        for animal in self.animals:
            action(animal)

    def count(self, test: Callable[[Animal], bool]) -> int:
        return fold(self.animals, 0, lambda n, animal: n + 1 if test(animal) else n)


def main() -> None:
    herd = Herd([Animal(below(3000), 50.5 + below(400)) for _ in range(400)])
    feed, tally, alarms, mass = 0.0, 0, 0, 0.0

    # A lambda cannot assign, so these three have names.
    def grow_older(animal: Animal) -> None:
        animal.age = (animal.age + 1) % 3000

    def eat(animal: Animal) -> None:
        animal.weight = animal.weight * 0.995 + ration

    def order_feed(animal: Animal) -> None:
        nonlocal feed
        feed += animal.weight / 50

    for day in range(DAYS):
        ration = 0.25 + day % 4
        herd.for_each(grow_older)
        herd.for_each(eat)
        herd.for_each(order_feed)
        mass += fold(herd.animals, 0.0, lambda total, animal: total + animal.weight)
        tally += fold(herd.animals, 0, lambda oldest, animal: max(oldest, animal.age))
        tally += herd.count(lambda animal: animal.age < 365)
        tally += herd.count(lambda animal: animal.weight > 340 + ration)
        alarms += any_of(herd.animals, lambda animal: animal.weight < 100)
        alarms += any_of(herd.animals, lambda animal: animal.age == day % 1000 * 2)
        alarms += any_of(herd.animals, lambda animal: animal.age > 2990 and animal.weight > 349)
    print(floor(feed), floor(mass), tally, alarms)


main()
