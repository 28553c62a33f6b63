def power_mod(base: int, exponent: int, modulus: int) -> int:
    result = 1
    while exponent > 0:
        if exponent % 2 == 1:
            result = result * base % modulus
        base = base * base % modulus
        exponent //= 2
    return result


def passes(n: int, witness: int) -> bool:
    odd = n - 1
    halvings = 0
    while odd % 2 == 0:
        odd //= 2
        halvings += 1
    x = power_mod(witness, odd, n)
    if x == 1:
        return True
    for _ in range(halvings):
        if x == n - 1:
            return True
        x = x * x % n
    return False


count = 0
checksum = 0
for n in range(50000001, 51000000, 2):
    if passes(n, 2) and passes(n, 7) and passes(n, 61):
        count += 1
        checksum = (checksum * 31 + n) % 1000000007
print(count, checksum)
