def reverse_part(items: list[int], low: int, high: int) -> None:
    while low < high:
        items[low], items[high] = items[high], items[low]
        low += 1
        high -= 1


def next_permutation(items: list[int], n: int) -> bool:
    i = n - 2
    while i >= 0 and items[i] > items[i + 1]:
        i -= 1
    if i < 0:
        return False
    j = n - 1
    while items[j] < items[i]:
        j -= 1
    items[i], items[j] = items[j], items[i]
    reverse_part(items, i + 1, n - 1)
    return True


def fannkuch(n: int) -> tuple[int, int]:
    order = list(range(n))
    stack = [0] * n
    total, most = 0, 0
    while True:
        for i in range(n):
            stack[i] = order[i]
        flips = 0
        while stack[0] != 0:
            reverse_part(stack, 0, stack[0])
            flips += 1
        total += flips
        if flips > most:
            most = flips
        if not next_permutation(order, n):
            break
    return total, most


for _ in range(5):
    print(*fannkuch(9))
