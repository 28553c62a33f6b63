Cell = tuple[int, int]


def step(alive: set[Cell]) -> set[Cell]:
    neighbours: dict[Cell, int] = {}
    for x, y in alive:
        for dx in range(-1, 2):
            for dy in range(-1, 2):
                if dx != 0 or dy != 0:
                    cell = (x + dx, y + dy)
                    neighbours[cell] = neighbours.get(cell, 0) + 1
    return {
        cell for cell, count in neighbours.items() if count == 3 or (count == 2 and cell in alive)
    }


alive = {(1, 0), (3, 1), (0, 2), (1, 2), (4, 2), (5, 2), (6, 2)}
for _ in range(1200):
    alive = step(alive)
print(len(alive), sum(abs(x) + abs(y) for x, y in alive))
