from collections.abc import Callable

Handler = Callable[[int], None]

EVENTS = 1000000
TOPICS = ["sale", "refund", "delivery"]
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


class Dispatcher:
    def __init__(self) -> None:
        self.handlers: dict[str, list[Handler]] = {}

    def on(self, topic: str, handler: Handler) -> None:
        self.handlers.setdefault(topic, []).append(handler)

    def emit(self, topic: str, amount: int) -> None:
        for handler in self.handlers[topic]:
            handler(amount)


class Till:
    def __init__(self, price: int) -> None:
        self.price = price
        self.cash = 0

    def take(self, amount: int) -> None:
        self.cash += amount * self.price

    def give_back(self, amount: int) -> None:
        self.cash -= amount * self.price


class Shelf:
    def __init__(self) -> None:
        self.stock = 0

    def remove(self, amount: int) -> None:
        self.stock = max(0, self.stock - amount)

    def add(self, amount: int) -> None:
        self.stock += amount


class Monitor:
    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.alerts = 0
        self.seen = 0

    def check(self, amount: int) -> None:
        if amount > self.limit:
            self.alerts += 1

    def note(self, _amount: int) -> None:
        self.seen += 1


def main() -> None:
    events = Dispatcher()
    branches = [(Till(3 + i), Shelf(), Monitor(10 + 2 * i)) for i in range(4)]
    for till, shelf, monitor in branches:
        events.on("sale", till.take)
        events.on("sale", shelf.remove)
        events.on("sale", monitor.note)
        events.on("refund", till.give_back)
        events.on("refund", monitor.check)
        events.on("delivery", shelf.add)
        events.on("delivery", monitor.check)
    for _ in range(EVENTS):
        events.emit(TOPICS[below(3)], 1 + below(20))
    for till, shelf, monitor in branches:
        print(till.cash, shelf.stock, monitor.alerts, monitor.seen)


main()
