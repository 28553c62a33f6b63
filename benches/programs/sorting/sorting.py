def random_numbers(count: int) -> list[int]:
    numbers = []
    state = 1
    for _ in range(count):
        state = (state * 1021 + 12345) % 1048573
        numbers.append(state)
    return numbers


def quicksort(items: list[int], low: int, high: int) -> None:
    if low >= high:
        return
    pivot = items[(low + high) // 2]
    i, j = low, high
    while i <= j:
        while items[i] < pivot:
            i += 1
        while items[j] > pivot:
            j -= 1
        if i <= j:
            items[i], items[j] = items[j], items[i]
            i += 1
            j -= 1
    quicksort(items, low, j)
    quicksort(items, i, high)


def checksum(numbers: list[int]) -> int:
    total = 0
    for number in numbers:
        total = (total * 31 + number) % 1000003
    return total


class Player:
    def __init__(self, score: int) -> None:
        self.score = score


numbers = random_numbers(500000)
quicksort(numbers, 0, len(numbers) - 1)
print(checksum(numbers))

players = [Player(score) for score in random_numbers(60000)]
players.sort(key=lambda player: player.score)
print(checksum([player.score for player in players]))
