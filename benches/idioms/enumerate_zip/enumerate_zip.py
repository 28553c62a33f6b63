from math import floor

STUDENTS = 700
QUESTIONS = 60
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


def make_sheet() -> list[int]:
    return [below(4) for _ in range(QUESTIONS)]


def mark(sheet: list[int], key: list[int], weights: list[float]) -> float:
    score = 0.0
    for given, right, weight in zip(sheet, key, weights):
        if given == right:
            score += weight
    return score


def agreement(first: list[int], second: list[int]) -> int:
    same = 0
    for a, b in zip(first, second):
        if a == b:
            same += 1
    return same


def index_of_largest(values: list[int]) -> int:
    best, largest = 0, values[0]
    for i, value in enumerate(values):
        if value > largest:
            best, largest = i, value
    return best


def main() -> None:
    key = make_sheet()
    weights = [0.5 + below(8) / 4 for _ in range(QUESTIONS)]
    sheets = [make_sheet() for _ in range(STUDENTS)]
    marks, checksum = 0.0, 0
    for i, sheet in enumerate(sheets):
        likeness = [0 if i == j else agreement(sheet, other) for j, other in enumerate(sheets)]
        closest = index_of_largest(likeness)
        marks += mark(sheet, key, weights)
        checksum += closest * likeness[closest]
    print(floor(marks), checksum)


main()
