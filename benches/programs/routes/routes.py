from heapq import heappop, heappush
from math import inf
from typing import Sequence, TypeVar

T = TypeVar("T")
Place = tuple[int, int]

TRIPS = 100
WIDTH, HEIGHT = 160, 120
STEPS = [(1, 0), (0, 1), (-1, 0), (0, -1)]
COSTS = {".": 1, ",": 2, "~": 5}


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


def rocks_around(rock: list[list[int]], x: int, y: int) -> int:
    return sum(sum(row[x - 1 : x + 2]) for row in rock[y - 1 : y + 2])


def make_cave() -> list[str]:
    rock = [[int(rng.below(100) < 44) for _ in range(WIDTH)] for _ in range(HEIGHT)]
    for _ in range(3):
        smoothed = [[1] * WIDTH for _ in range(HEIGHT)]
        for y in range(1, HEIGHT - 1):
            for x in range(1, WIDTH - 1):
                smoothed[y][x] = int(rocks_around(rock, x, y) >= 5)
        rock = smoothed
    return ["".join(["#" if solid else rng.pick("...,,~") for solid in row]) for row in rock]


def neighbours(cave: list[str], place: Place) -> list[Place]:
    x, y = place
    return [(x + dx, y + dy) for dx, dy in STEPS if cave[y + dy][x + dx] != "#"]


def flood(cave: list[str], start: Place, seen: set[Place]) -> list[Place]:
    chamber = [start]
    seen.add(start)
    for reached in chamber:
        for place in neighbours(cave, reached):
            if place not in seen:
                seen.add(place)
                chamber.append(place)
    return chamber


def find_chambers(cave: list[str]) -> list[list[Place]]:
    chambers = []
    seen: set[Place] = set()
    for y, row in enumerate(cave):
        for x, ground in enumerate(row):
            if ground != "#" and (x, y) not in seen:
                chambers.append(flood(cave, (x, y), seen))
    return chambers


def distance(a: Place, b: Place) -> int:
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def trace_back(came_from: dict[Place, Place], goal: Place) -> list[Place]:
    path = [goal]
    while path[-1] in came_from:
        path.append(came_from[path[-1]])
    path.reverse()
    return path


def plan(cave: list[str], start: Place, goal: Place) -> tuple[list[Place], int, int]:
    frontier = [(distance(start, goal), 0, start)]
    cheapest = {start: 0}
    came_from: dict[Place, Place] = {}
    expanded = 0
    while frontier:
        _, cost, place = heappop(frontier)
        if place == goal:
            return trace_back(came_from, goal), cost, expanded
        if cost > cheapest[place]:
            continue
        expanded += 1
        for step in neighbours(cave, place):
            x, y = step
            next_cost = cost + COSTS[cave[y][x]]
            if next_cost < cheapest.get(step, inf):
                cheapest[step] = next_cost
                came_from[step] = place
                heappush(frontier, (next_cost + distance(step, goal), next_cost, step))
    raise ValueError("no route")


def main() -> None:
    cave = make_cave()
    chambers = find_chambers(cave)
    largest = max(chambers, key=len)
    print(f"{len(chambers)} chambers, the largest of {len(largest)} places")

    steps, total_cost, total_expanded, wet = 0, 0, 0, 0
    for _ in range(TRIPS):
        path, cost, expanded = plan(cave, rng.pick(largest), rng.pick(largest))
        steps += len(path) - 1
        total_cost += cost
        total_expanded += expanded
        wet += sum(cave[y][x] == "~" for x, y in path[1:])
    print(f"{steps} steps, {wet} of them wet, cost {total_cost}, {total_expanded} places expanded")


main()
