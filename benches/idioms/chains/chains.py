# Comprehensions, `sum` and `max` are how Python spells these chains.
from math import floor

ROUNDS = 2000
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


class Order:
    def __init__(self, region: int, quantity: int, price: float) -> None:
        self.region = region
        self.quantity = quantity
        self.price = price


def revenue(orders: list[Order], region: int) -> float:
    return sum([order.quantity * order.price for order in orders if order.region == region])


def loose_items(orders: list[Order], box: int) -> int:
    remainders = [order.quantity % box for order in orders]
    return sum([left for left in remainders if left > 0])


def dearest_within(orders: list[Order], budget: int) -> float:
    prices = [order.price * 1.25 for order in orders]
    return max([price for price in prices if price <= budget], default=0.0)


def main() -> None:
    orders = [Order(below(8), 1 + below(40), below(10000) / 100) for _ in range(2000)]
    earned, loose, spent = 0.0, 0, 0.0
    for turn in range(ROUNDS):
        earned += revenue(orders, turn % 8)
        loose += loose_items(orders, 2 + turn % 11)
        spent += dearest_within(orders, 20 + turn % 100)
    print(floor(earned), loose, floor(spent))


main()
