ROUNDS = 2000
CATALOGUE = {"rod": 120, "reel": 75, "line": 9, "fly": 2, "net": 30}
NAMES = ["rod", "reel", "line", "fly", "net"]
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


class Refusal(Exception):
    def __init__(self, excess: int) -> None:
        self.excess = excess


class Order:
    def __init__(self, product: str, quantity: int, payments: int) -> None:
        self.product = product
        self.quantity = quantity
        self.payments = payments


def make_order() -> Order:
    product = "boat" if below(40) == 0 else NAMES[below(5)]
    return Order(product, 1 + below(55), below(40))


def check_quantity(quantity: int) -> int:
    if quantity > 50:
        raise Refusal(quantity - 50)
    return quantity


def instalment(order: Order) -> int:
    return check_quantity(order.quantity) * CATALOGUE[order.product] // order.payments


def main() -> None:
    orders = [make_order() for _ in range(2000)]
    income, excess, broken = 0, 0, 0
    for turn in range(ROUNDS):
        for order in orders:
            try:
                income += instalment(order)
            except Refusal as refusal:
                excess += refusal.excess
            except (KeyError, ZeroDivisionError):
                broken += 1
        orders[turn % 2000] = make_order()
    print(income, excess, broken)


main()
