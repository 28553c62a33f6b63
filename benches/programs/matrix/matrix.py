Matrix = list[list[float]]


def make_matrix(n: int, shift: int) -> Matrix:
    return [[((i * j + shift) % 17 + 0.5) / (8 * n) for j in range(n)] for i in range(n)]


def multiply(a: Matrix, b: Matrix, n: int) -> Matrix:
    product = []
    for i in range(n):
        row = []
        for j in range(n):
            total = 0.0
            for k in range(n):
                total += a[i][k] * b[k][j]
            row.append(total)
        product.append(row)
    return product


n = 160
factor = make_matrix(n, 3)
power = make_matrix(n, 5)
for _ in range(24):
    power = multiply(power, factor, n)
trace = 0.0
for i in range(n):
    trace += power[i][i]
print(f"{trace:.9f}")
