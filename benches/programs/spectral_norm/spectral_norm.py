from math import sqrt


def entry(i: int, j: int) -> float:
    return 1 / ((i + j) * (i + j + 1) / 2 + i + 1)


def times(v: list[float], n: int) -> list[float]:
    result = []
    for i in range(n):
        total = 0.0
        for j in range(n):
            total += entry(i, j) * v[j]
        result.append(total)
    return result


def times_transposed(v: list[float], n: int) -> list[float]:
    result = []
    for i in range(n):
        total = 0.0
        for j in range(n):
            total += entry(j, i) * v[j]
        result.append(total)
    return result


def spectral_norm(n: int) -> float:
    u = v = [1.0] * n
    for _ in range(20):
        v = u
        u = times_transposed(times(v, n), n)
    uv, vv = 0.0, 0.0
    for i in range(n):
        uv += u[i] * v[i]
        vv += v[i] * v[i]
    return sqrt(uv / vv)


print(f"{spectral_norm(1500):.9f}")
