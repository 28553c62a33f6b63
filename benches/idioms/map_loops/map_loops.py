Stock = dict[int, int]

DAYS = 1200
PRODUCTS = 600
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


def make_stock() -> Stock:
    return {product: below(50) for product in range(below(5), PRODUCTS, 2 + below(4))}


def worth(stock: Stock, prices: list[int]) -> int:
    total = 0
    for product, count in stock.items():
        total += count * prices[product]
    return total


def running_low(stock: Stock) -> int:
    low = 0
    for count in stock.values():
        if count < 10:
            low += 1
    return low


def shared(stock: Stock, other: Stock) -> int:
    both = 0
    for product in stock.keys():
        if product in other:
            both += 1
    return both


def main() -> None:
    prices = [1 + below(90) for _ in range(PRODUCTS)]
    warehouses = [make_stock() for _ in range(20)]
    value, low, overlap = 0, 0, 0
    for day in range(DAYS):
        for product in range(day % 7, PRODUCTS, 7):
            prices[product] += 2
        for product in range(PRODUCTS - 1 - day % 4, -1, -4):
            prices[product] -= 1
        for stock in warehouses:
            value += worth(stock, prices)
            low += running_low(stock)
            overlap += shared(stock, warehouses[day % 20])
        warehouses[day % 20] = make_stock()
    print(value, low, overlap)


main()
