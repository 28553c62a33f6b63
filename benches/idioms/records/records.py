from typing import TypedDict


class Order(TypedDict):
    id: int
    region: str
    units: int
    price: int
    rush: bool


REGIONS = ["north", "south", "east", "west"]
state = 1


def below(limit: int) -> int:
    global state
    state = state * 75 % 65537
    return state % limit


def make_order(number: int) -> Order:
    return {
        "id": number,
        "region": REGIONS[below(4)],
        "units": below(20),
        "price": below(500),
        "rush": below(2) == 0,
    }


def main() -> None:
    north, prices = 0, 0
    for _ in range(12):
        orders = [make_order(number) for number in range(100000)]
        totals: dict[str, int] = {}
        for order in [order for order in orders if order["units"] > 3]:
            region = order["region"]
            totals[region] = totals.get(region, 0) + order["units"] * order["price"]
        for order in orders:
            if order["rush"]:
                order["price"] += 5
        north += totals["north"]
        prices += sum(order["price"] for order in orders)
    print(north, prices)


main()
