def place(row: int, n: int, columns: list[bool], rising: list[bool], falling: list[bool]) -> int:
    if row == n:
        return 1
    count = 0
    for column in range(n):
        up = row + column
        down = row - column + n
        if not columns[column] and not rising[up] and not falling[down]:
            columns[column] = True
            rising[up] = True
            falling[down] = True
            count += place(row + 1, n, columns, rising, falling)
            columns[column] = False
            rising[up] = False
            falling[down] = False
    return count


for n in range(8, 13):
    print(n, place(0, n, [False] * n, [False] * (2 * n), [False] * (2 * n)))
