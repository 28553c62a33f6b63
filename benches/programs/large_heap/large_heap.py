from __future__ import annotations


class Entry:
    def __init__(self, amount: int, earlier: Entry | None) -> None:
        self.amount = amount
        self.earlier = earlier


class Account:
    def __init__(self, number: int) -> None:
        self.limits = [number % 100, 500]
        self.latest = Entry(number % 10, None)

    def record(self, amount: int) -> None:
        self.latest.earlier = None
        self.latest = Entry(min(amount + self.limits[0], self.limits[1]), self.latest)


def simulate(count: int, payments: int) -> int:
    accounts = [Account(number) for number in range(count)]
    state = 1
    for i in range(payments):
        state = (state * 1021 + 12345) % 1048573
        accounts[state % count].record(i % 1000)
    total = 0
    for account in accounts:
        entry: Entry | None = account.latest
        while entry is not None:
            total += entry.amount
            entry = entry.earlier
    return total


print(simulate(200000, 200000))
