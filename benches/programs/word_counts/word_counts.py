SYLLABLES = ["ka", "lo", "mi", "ren", "tu", "sha", "vo", "ne", "dri", "po", "el", "ast"]
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


def make_line() -> str:
    words = []
    for _ in range(12):
        word = ""
        for _ in range(below(2) + 1):
            word += SYLLABLES[below(12)]
        words.append(word)
    return " ".join(words)


def report(counts: dict[str, int]) -> None:
    most, letters = 0, 0
    for key, count in counts.items():
        most = max(most, count)
        letters += len(key) * count
    print(len(counts), most, letters)


words: dict[str, int] = {}
pairs: dict[str, int] = {}
for _ in range(60000):
    previous = "start"
    for word in make_line().split(" "):
        words[word] = words.get(word, 0) + 1
        pair = previous + " " + word
        pairs[pair] = pairs.get(pair, 0) + 1
        previous = word
report(words)
report(pairs)
