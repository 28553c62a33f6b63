from math import sqrt

ROUNDS = 300


def curve(x: float) -> float:
    return sqrt(x) / (1.0 + x * x)


def refine(
    a: float, b: float, fa: float, fm: float, fb: float, whole: float, tolerance: float, depth: int
) -> float:
    m = (a + b) / 2.0
    fl, fr = curve((a + m) / 2.0), curve((m + b) / 2.0)
    left = (m - a) / 6.0 * (fa + 4.0 * fl + fm)
    right = (b - m) / 6.0 * (fm + 4.0 * fr + fb)
    if depth == 0 or abs(left + right - whole) <= 15.0 * tolerance:
        return left + right
    first = refine(a, m, fa, fl, fm, left, tolerance / 2.0, depth - 1)
    return first + refine(m, b, fm, fr, fb, right, tolerance / 2.0, depth - 1)


def integrate(a: float, b: float) -> float:
    fa, fm, fb = curve(a), curve((a + b) / 2.0), curve(b)
    return refine(a, b, fa, fm, fb, (b - a) / 6.0 * (fa + 4.0 * fm + fb), 1e-13, 30)


def power(base: float, exponent: int) -> float:
    if exponent == 0:
        return 1.0
    half = power(base, exponent // 2)
    return half * half if exponent % 2 == 0 else half * half * base


def tak(x: int, y: int, z: int) -> int:
    return z if y >= x else tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y))


def main() -> None:
    area, growth, taks = 0.0, 0.0, 0
    for turn in range(ROUNDS):
        area += integrate(0.0, 1.5 + turn / 10)
        for days in range(2000):
            growth += power(1.0 + turn / 1e6, days)
        taks += tak(18 + turn % 2, 12, 6)
    print(f"{area:.6f} {growth:.3f} {taks}")


main()
