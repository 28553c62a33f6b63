from typing import Optional, Sequence, TypeVar

T = TypeVar("T")
Grid = list[str]

ROUNDS = 18
DIGITS = "123456789"
PUZZLES = [
    "..3.2.6..9..3.5..1..18.64....81.29..7.......8..67.82....26.95..8..2.3..9..5.1.3..",
    "4.....8.5.3..........7......2.....6.....8.4......1.......6.3.7.5..2.....1.4......",
    "85...24..72......9..4.........1.7..23.5...9...4...........8..7..17..........36.4.",
    "..53.....8......2..7..1.5..4....53...1..7...6..32...8..6.5....9..4....3......97..",
    "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..",
]


class Random:
    def __init__(self, seed: int) -> None:
        self.state = seed

    def next(self) -> int:
        self.state = self.state * 48271 % 2147483647
        return self.state

    def below(self, limit: int) -> int:
        return self.next() % limit

    def shuffled(self, items: Sequence[T]) -> list[T]:
        result = list(items)
        for i in range(len(result) - 1, 0, -1):
            j = self.below(i + 1)
            result[i], result[j] = result[j], result[i]
        return result


rng = Random(42)
guesses = 0


def make_units() -> list[list[int]]:
    units = []
    for i in range(9):
        corner = i // 3 * 27 + i % 3 * 3
        units.append([i * 9 + j for j in range(9)])
        units.append([j * 9 + i for j in range(9)])
        units.append([corner + j // 3 * 9 + j % 3 for j in range(9)])
    return units


def find_peers(cell: int) -> list[int]:
    peers = []
    for unit in UNITS_OF[cell]:
        for other in unit:
            if other != cell and other not in peers:
                peers.append(other)
    return peers


UNITS = make_units()
UNITS_OF = [[unit for unit in UNITS if cell in unit] for cell in range(81)]
PEERS = [find_peers(cell) for cell in range(81)]


def assign(grid: Grid, cell: int, digit: str) -> bool:
    for other in grid[cell].replace(digit, ""):
        if not eliminate(grid, cell, other):
            return False
    return True


def eliminate(grid: Grid, cell: int, digit: str) -> bool:
    if digit not in grid[cell]:
        return True
    left = grid[cell] = grid[cell].replace(digit, "")
    if not left:
        return False
    if len(left) == 1:
        for peer in PEERS[cell]:
            if not eliminate(grid, peer, left):
                return False
    for unit in UNITS_OF[cell]:
        places = [place for place in unit if digit in grid[place]]
        if not places:
            return False
        if len(places) == 1 and not assign(grid, places[0], digit):
            return False
    return True


def search(grid: Grid) -> Optional[Grid]:
    global guesses
    best, fewest = None, 10
    for cell, candidates in enumerate(grid):
        if 1 < len(candidates) < fewest:
            best, fewest = cell, len(candidates)
    if best is None:
        return grid
    for digit in grid[best]:
        guesses += 1
        attempt = grid.copy()
        if assign(attempt, best, digit) and (solution := search(attempt)):
            return solution
    return None


def solve(puzzle: str) -> Optional[Grid]:
    grid = [DIGITS] * 81
    for cell, given in enumerate(puzzle):
        if given != "." and not assign(grid, cell, given):
            return None
    return search(grid)


def shuffled_lines() -> list[int]:
    return [band + line for band in rng.shuffled([0, 3, 6]) for line in rng.shuffled([0, 1, 2])]


def disguise(puzzle: str) -> str:
    names = rng.shuffled(DIGITS)
    rows, columns = shuffled_lines(), shuffled_lines()
    givens = [puzzle[row * 9 + column] for row in rows for column in columns]
    return "".join(given if given == "." else names[int(given) - 1] for given in givens)


for number, puzzle in enumerate(PUZZLES, 1):
    corners, solution = 0, ""
    guesses = 0
    for _ in range(ROUNDS):
        solution = "".join(solve(disguise(puzzle)) or [])
        corners += int(solution[:3])
    print(f"puzzle {number}: {guesses} guesses, corners {corners}, last row {solution[-9:]}")
