def escape(cr: float, ci: float, limit: int) -> int:
    x, y = 0.0, 0.0
    for n in range(limit):
        if x * x + y * y > 4:
            return n
        x, y = x * x - y * y + cr, 2 * x * y + ci
    return limit


def survey(size: int, limit: int) -> None:
    inside = 0
    steps = 0
    for row in range(size):
        for column in range(size):
            n = escape(2.5 * column / size - 2, 2.5 * row / size - 1.25, limit)
            if n == limit:
                inside += 1
            steps += n
    print(inside, steps)


survey(900, 200)
