# The numbers come from Python's own generator.
from random import random, randrange, seed

TRIALS = 4000000


def darts(throws: int) -> float:
    hits = 0
    for _ in range(throws):
        x, y = random(), random()
        if x * x + y * y < 1.0:
            hits += 1
    return 4 * hits / throws


def draws_to_pass_one(trials: int) -> float:
    draws = 0
    for _ in range(trials):
        total = 0.0
        while total < 1.0:
            total += random()
            draws += 1
    return draws / trials


def better_of_two_dice(rolls: int) -> float:
    total = 0
    for _ in range(rolls):
        total += max(randrange(1, 7), randrange(1, 7))
    return total / rolls


seed(1)
print(f"{darts(TRIALS):.1f} {draws_to_pass_one(TRIALS):.1f} {better_of_two_dice(TRIALS):.1f}")
