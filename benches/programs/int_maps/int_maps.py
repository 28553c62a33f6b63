def count_keys(draws: int) -> None:
    counts: dict[int, int] = {}
    state = 1
    for _ in range(draws):
        state = (state * 1021 + 12345) % 1048573
        key = state % 50000 * 7919
        counts[key] = counts.get(key, 0) + 1
    squares = 0
    for count in counts.values():
        squares += count * count
    print(len(counts), squares)


def repeats_in_window(draws: int, width: int) -> None:
    seen: dict[int, int] = {}
    window = [-1] * width
    state = 1
    repeats = 0
    for i in range(draws):
        state = (state * 1021 + 12345) % 1048573
        key = state % 20000 * 7919
        if key in seen:
            repeats += 1
        else:
            slot = i % width
            if window[slot] >= 0:
                del seen[window[slot]]
            window[slot] = key
            seen[key] = i
    print(repeats)


count_keys(2000000)
repeats_in_window(1000000, 3000)
