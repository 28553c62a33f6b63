from functools import reduce
from math import floor, sqrt

Vector = tuple[float, float]
Square = tuple[int, int]
Neighbours = list[tuple["Swimmer", Vector, float]]

STEPS = 180
FISH, PIKE = 600, 4
SIZE, SIGHT, PERSONAL_SPACE = 600.0, 25.0, 8.0
ZERO = (0.0, 0.0)


class Random:
    def __init__(self, seed: int) -> None:
        self.state = seed

    def next(self) -> int:
        self.state = self.state * 48271 % 2147483647
        return self.state

    def fraction(self) -> float:
        return self.next() / 2147483647


rng = Random(42)


def add(a: Vector, b: Vector) -> Vector:
    return (a[0] + b[0], a[1] + b[1])


def subtract(a: Vector, b: Vector) -> Vector:
    return (a[0] - b[0], a[1] - b[1])


def scale(v: Vector, factor: float) -> Vector:
    return (v[0] * factor, v[1] * factor)


def length(v: Vector) -> float:
    x, y = v
    return sqrt(x * x + y * y)


def limit(v: Vector, most: float) -> Vector:
    size = length(v)
    return scale(v, most / size) if size > most else v


class Swimmer:
    top_speed: float
    is_hunter: bool

    def __init__(self) -> None:
        self.position = (rng.fraction() * SIZE, rng.fraction() * SIZE)
        self.velocity = (rng.fraction() * 4 - 2, rng.fraction() * 4 - 2)

    def steer(self, neighbours: Neighbours) -> Vector:
        raise NotImplementedError

    def swim(self, force: Vector) -> None:
        self.velocity = limit(add(self.velocity, force), self.top_speed)
        x, y = add(self.position, self.velocity)
        self.position = (x % SIZE, y % SIZE)


class Fish(Swimmer):
    top_speed = 3.0
    is_hunter = False

    def steer(self, neighbours: Neighbours) -> Vector:
        centre, heading, away = ZERO, ZERO, ZERO
        friends = 0
        for other, offset, distance in neighbours:
            if other.is_hunter or distance < PERSONAL_SPACE:
                urgency = 2.0 if other.is_hunter else 0.4
                away = subtract(away, scale(offset, urgency / (distance + 0.1)))
            else:
                centre = add(centre, offset)
                heading = add(heading, subtract(other.velocity, self.velocity))
                friends += 1
        if friends == 0:
            return away
        together = add(scale(centre, 0.01), scale(heading, 0.1))
        return add(away, scale(together, 1 / friends))


class Pike(Swimmer):
    top_speed = 3.5
    is_hunter = True

    def __init__(self) -> None:
        super().__init__()
        self.bites = 0

    def steer(self, neighbours: Neighbours) -> Vector:
        chase, nearest = ZERO, SIGHT
        for other, offset, distance in neighbours:
            if distance < nearest and not other.is_hunter:
                chase, nearest = offset, distance
        if nearest < 5:
            self.bites += 1
        return limit(chase, 0.5)


def square_of(swimmer: Swimmer) -> Square:
    x, y = swimmer.position
    return (floor(x / SIGHT), floor(y / SIGHT))


def sort_into_squares(swimmers: list[Swimmer]) -> dict[Square, list[Swimmer]]:
    squares: dict[Square, list[Swimmer]] = {}
    for swimmer in swimmers:
        squares.setdefault(square_of(swimmer), []).append(swimmer)
    return squares


def neighbours_of(swimmer: Swimmer, squares: dict[Square, list[Swimmer]]) -> Neighbours:
    column, row = square_of(swimmer)
    found = []
    for dx in (-1, 0, 1):
        for dy in (-1, 0, 1):
            for other in squares.get((column + dx, row + dy), []):
                if other is swimmer:
                    continue
                offset = subtract(other.position, swimmer.position)
                distance = length(offset)
                if distance < SIGHT:
                    found.append((other, offset, distance))
    return found


def main() -> None:
    school = [Fish() for _ in range(FISH)]
    hunters = [Pike() for _ in range(PIKE)]
    swimmers: list[Swimmer] = [*school, *hunters]
    for step in range(1, STEPS + 1):
        squares = sort_into_squares(swimmers)
        forces = [swimmer.steer(neighbours_of(swimmer, squares)) for swimmer in swimmers]
        for swimmer, force in zip(swimmers, forces):
            swimmer.swim(force)
        if step % (STEPS // 4) == 0:
            drift = length(reduce(add, [fish.velocity for fish in school], ZERO)) / FISH
            bites = sum(pike.bites for pike in hunters)
            print(f"step {step}: {len(squares)} squares, drift {drift:.6f}, {bites} bites")


main()
