Tiles = dict[tuple[int, int], int]

ROUNDS = 40
STEPS = [(1, 0), (0, 1), (-1, 0), (0, -1)]
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


def scatter(count: int) -> Tiles:
    return {(below(101) - 50, below(101) - 50): 1 for _ in range(count)}


def walk(tiles: Tiles, moves: int) -> None:
    x, y, heading = 0, 0, 0
    for _ in range(moves):
        colour = tiles.get((x, y), 0)
        heading = (heading + (3 if colour == 1 else 1)) % 4
        tiles[x, y] = (colour + 1) % 3
        dx, dy = STEPS[heading]
        x += dx
        y += dy


def outline(tiles: Tiles) -> int:
    edges = 0
    for x, y in tiles:
        for dx, dy in STEPS:
            if (x + dx, y + dy) not in tiles:
                edges += 1
    return edges


def main() -> None:
    painted, edges = 0, 0
    for _ in range(ROUNDS):
        tiles = scatter(2000)
        walk(tiles, 100000)
        painted += len(tiles)
        edges += outline(tiles)
    print(painted, edges)


main()
