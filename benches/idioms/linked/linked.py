from __future__ import annotations

ROUNDS = 130
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


class Payment:
    def __init__(self, amount: int, following: Payment | None) -> None:
        self.amount = amount
        self.next = following

    def total(self) -> int:
        return self.amount + (self.next.total() if self.next else 0)

    def length(self) -> int:
        return 1 + (self.next.length() if self.next else 0)


class Account:
    def __init__(self, number: int, amount: int) -> None:
        self.id = number
        self.payments = Payment(amount, None)
        self.left: Account | None = None
        self.right: Account | None = None

    def pay(self, number: int, amount: int) -> None:
        if number == self.id:
            self.payments = Payment(amount, self.payments)
        elif number < self.id:
            if self.left:
                self.left.pay(number, amount)
            else:
                self.left = Account(number, amount)
        elif self.right:
            self.right.pay(number, amount)
        else:
            self.right = Account(number, amount)

    def find(self, number: int) -> Account | None:
        if number == self.id:
            return self
        child = self.left if number < self.id else self.right
        return child.find(number) if child else None

    def height(self) -> int:
        left = self.left.height() if self.left else 0
        right = self.right.height() if self.right else 0
        return 1 + max(left, right)


def main() -> None:
    heights, means = 0, 0
    for _ in range(ROUNDS):
        root = Account(250, 0)
        for _ in range(5000):
            root.pay(below(500), below(100))
        for i in range(5000):
            account = root.find(below(600))
            if account:
                means += account.payments.total() // account.payments.length()
            if i % 100 == 0:
                heights += root.height()
    print(heights, means)


main()
