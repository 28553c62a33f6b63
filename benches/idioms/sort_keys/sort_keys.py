RACES = 100
CLUBS = ["Avon", "Dart", "Exe", "Itchen", "Spey", "Tay", "Test", "Tweed", "Usk", "Wye"]
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


class Runner:
    def __init__(self, number: int, club: str, age: int, seconds: int) -> None:
        self.number = number
        self.club = club
        self.age = age
        self.seconds = seconds


def make_runner(number: int) -> Runner:
    return Runner(number, CLUBS[below(10)], 18 + below(50), 1800 + below(1800))


def digest(runners: list[Runner]) -> int:
    value = 0
    for runner in runners:
        value = (value * 31 + runner.number) % 1000003
    return value


def main() -> None:
    checksum = 0
    for _ in range(RACES):
        runners = [make_runner(number) for number in range(2000)]

        finishes = [(runner.seconds, runner.age, runner.number) for runner in runners]
        finishes.sort()
        for seconds, age, number in finishes[:100]:
            checksum += seconds + age * number

        runners.sort(key=lambda runner: runner.seconds)
        checksum += digest(runners)

        runners.sort(key=lambda runner: (runner.club, -runner.age))
        checksum += digest(runners)
    print(checksum)


main()
