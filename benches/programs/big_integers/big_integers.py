import sys


def scaled_arctan(x: int, scale: int) -> int:
    power = scale // x
    total = power
    k = 1
    while power != 0:
        power //= x * x
        term = power // (2 * k + 1)
        if k % 2 == 1:
            total -= term
        else:
            total += term
        k += 1
    return total


def factorial(n: int) -> int:
    product = 1
    for i in range(2, n + 1):
        product *= i
    return product


def report(number: int) -> None:
    digits = str(number)
    print(digits[:20], len(digits), sum(ord(digit) - 48 for digit in digits))


sys.set_int_max_str_digits(0)
scale = 10**14000
report(scaled_arctan(5, scale) * 16 - scaled_arctan(239, scale) * 4)
product = factorial(5000)
report(product * product)
