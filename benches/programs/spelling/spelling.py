import re
from typing import Sequence, TypeVar

T = TypeVar("T")

TYPOS = 120
VOCABULARY, SENTENCES = 6000, 12000
LETTERS = "abcdefghijklmnopqrstuvwxyz"
ONSETS = "t s r l n m p b d k st tr ch sh pl gr".split()
RIMES = "a e i o u an er in on at es ay ow ill".split()


class Random:
    def __init__(self, seed: int) -> None:
        self.state = seed

    def next(self) -> int:
        self.state = self.state * 48271 % 2147483647
        return self.state

    def below(self, limit: int) -> int:
        return self.next() % limit

    def fraction(self) -> float:
        return self.next() / 2147483647

    def pick(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]

    def pick_skewed(self, items: Sequence[T]) -> T:
        x = self.fraction()
        return items[int(x * x * x * len(items))]


rng = Random(42)


def invent_word() -> str:
    return "".join([rng.pick(ONSETS) + rng.pick(RIMES) for _ in range(1 + rng.below(3))])


def make_text(vocabulary: list[str]) -> str:
    parts = []
    for _ in range(SENTENCES):
        parts.append(rng.pick_skewed(vocabulary).capitalize())
        for _ in range(3 + rng.below(12)):
            parts.append(", " if rng.below(8) == 0 else " ")
            parts.append(rng.pick_skewed(vocabulary))
        parts.append(rng.pick([". ", ". ", "? ", "!\n"]))
    return "".join(parts)


def words_of(text: str) -> list[str]:
    return re.findall("[a-z]+", text.lower())


def tally(words: list[str]) -> dict[str, int]:
    counts: dict[str, int] = {}
    for word in words:
        counts[word] = counts.get(word, 0) + 1
    return counts


def describe(words: list[str], counts: dict[str, int]) -> None:
    once = sum(count == 1 for count in counts.values())
    mean = sum(map(len, words)) / len(words)
    print(f"{len(words)} words, {len(counts)} different, {once} used once, {mean:.3f} letters each")
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    print(", ".join(f"{word} {count}" for word, count in ranked[:5]))

    anagrams: dict[str, list[str]] = {}
    for word in counts:
        anagrams.setdefault("".join(sorted(word)), []).append(word)
    print(f"{len(anagrams)} sets of anagrams, the largest of {max(map(len, anagrams.values()))}")


def edits(word: str) -> list[str]:
    results = []
    for i in range(len(word) + 1):
        left, right = word[:i], word[i:]
        if right:
            results.append(left + right[1:])
        if len(right) > 1:
            results.append(left + right[1] + right[0] + right[2:])
        for letter in LETTERS:
            if right:
                results.append(left + letter + right[1:])
            results.append(left + letter + right)
    return results


def correct(word: str, counts: dict[str, int]) -> str:
    if word in counts:
        return word
    near = edits(word)
    known = [edit for edit in near if edit in counts]
    if not known:
        known = [far for edit in near for far in edits(edit) if far in counts]
    return max(known, key=lambda candidate: (counts[candidate], candidate), default=word)


def misspell(word: str) -> str:
    typo = rng.pick(edits(word))
    return rng.pick(edits(typo)) if rng.below(8) == 0 else typo


def main() -> None:
    words = words_of(make_text([invent_word() for _ in range(VOCABULARY)]))
    counts = tally(words)
    describe(words, counts)

    right = 0
    for _ in range(TYPOS):
        word = rng.pick(words)
        if correct(misspell(word), counts) == word:
            right += 1
    print(f"{right} of {TYPOS} misspellings put right")


main()
