def fnv(data: list[int], value: int) -> int:
    for byte in data:
        value = ((value ^ byte) * 16777619) & 0xFFFFFFFF
    return value


def one_at_a_time(data: list[int], value: int) -> int:
    for byte in data:
        value = (value + byte) & 0xFFFFFFFF
        value = (value + (value << 10)) & 0xFFFFFFFF
        value ^= value >> 6
    return value


data = [(i * i + 7 * i) % 251 for i in range(10000)]
first, second = 2166136261, 0
for _ in range(4000):
    first = fnv(data, first)
    second = one_at_a_time(data, second)
print(first, second)
