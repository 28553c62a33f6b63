state = 1


def random_sequence(length: int) -> list[int]:
    global state
    items = []
    for _ in range(length):
        state = state * 16807 % 2147483647
        items.append(state % 4)
    return items


def distance(a: list[int], b: list[int]) -> int:
    table = []
    for i in range(len(a) + 1):
        table.append([0] * (len(b) + 1))
        table[i][0] = i
    for j in range(len(b) + 1):
        table[0][j] = j
    for i in range(1, len(a) + 1):
        for j in range(1, len(b) + 1):
            cost = 0 if a[i - 1] == b[j - 1] else 1
            table[i][j] = min(table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + cost)
    return table[len(a)][len(b)]


total = 0
for _ in range(100):
    total += distance(random_sequence(400), random_sequence(380))
print(total)
