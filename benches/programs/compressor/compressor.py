from collections import Counter
from typing import Any, Sequence, TypeVar, Union

T = TypeVar("T")
Pair = tuple[int, int]
Tree = Union[int, tuple[Any, Any]]

DOCUMENTS = 12
SENTENCES = 2000
SHORTEST, LONGEST, TRIES = 3, 40, 8
DISTANCE_BITS = 13
END = 256
WORDS = """the of and a to in river water trout stone fly line current bank morning light
    under over cast rise shadow pool willow gravel cold quick silver upstream waiting slowly
    heron bridge meadow evening against through feather patient spring winter""".split()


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

    def pick_skewed(self, items: Sequence[T]) -> T:
        x = self.fraction()
        return items[int(x * x * x * len(items))]


rng = Random(42)


class Writer:
    def __init__(self) -> None:
        self.bytes = bytearray()
        self.pending = 0
        self.count = 0

    def put(self, value: int, width: int) -> None:
        self.pending = self.pending << width | value
        self.count += width
        while self.count >= 8:
            self.count -= 8
            self.bytes.append(self.pending >> self.count)
            self.pending &= (1 << self.count) - 1

    def finish(self) -> bytearray:
        if self.count > 0:
            self.put(0, 8 - self.count)
        return self.bytes


class Reader:
    def __init__(self, data: bytearray) -> None:
        self.bytes = data
        self.position = 0

    def bit(self) -> int:
        byte = self.bytes[self.position >> 3]
        shift = 7 - (self.position & 7)
        self.position += 1
        return byte >> shift & 1

    def take(self, width: int) -> int:
        value = 0
        for _ in range(width):
            value = value << 1 | self.bit()
        return value


def make_document() -> str:
    sentences = []
    for _ in range(SENTENCES):
        sentence = " ".join([rng.pick_skewed(WORDS) for _ in range(4 + rng.below(9))])
        sentences.append(f"{sentence[0].upper()}{sentence[1:]} ({rng.below(1000)}).")
    return " ".join(sentences)


def longest_match(text: str, at: int, earlier: list[int]) -> Pair:
    best_length, best_distance = 0, 0
    limit = min(LONGEST, len(text) - at)
    for start in earlier[-TRIES:]:
        if at - start >= 1 << DISTANCE_BITS:
            continue
        length = 0
        while length < limit and text[start + length] == text[at + length]:
            length += 1
        if length >= best_length:
            best_length, best_distance = length, at - start
    return best_length, best_distance


def find_tokens(text: str) -> list[Pair]:
    tokens = []
    places: dict[str, list[int]] = {}
    at = 0
    while at < len(text):
        length, distance = longest_match(text, at, places.get(text[at : at + SHORTEST], []))
        if length >= SHORTEST:
            tokens.append((END + length, distance))
        else:
            tokens.append((ord(text[at]), 0))
            length = 1
        for i in range(at, at + length):
            places.setdefault(text[i : i + SHORTEST], []).append(i)
        at += length
    return tokens + [(END, 0)]


def build_tree(tokens: list[Pair]) -> Tree:
    counts = Counter(symbol for symbol, _ in tokens)
    forest: list[tuple[Any, int]] = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    while len(forest) > 1:
        left, left_weight = forest.pop()
        right, right_weight = forest.pop()
        weight = left_weight + right_weight
        at = len(forest)
        while at > 0 and forest[at - 1][1] < weight:
            at -= 1
        forest.insert(at, ((left, right), weight))
    return forest[0][0]


def write_tree(out: Writer, tree: Tree, code: int, width: int, codes: dict[int, Pair]) -> None:
    if isinstance(tree, int):
        out.put(1, 1)
        out.put(tree, 9)
        codes[tree] = (code, width)
        return
    out.put(0, 1)
    for bit, branch in enumerate(tree):
        write_tree(out, branch, code * 2 + bit, width + 1, codes)


def read_tree(source: Reader) -> Tree:
    return source.take(9) if source.bit() else (read_tree(source), read_tree(source))


def compress(text: str) -> bytearray:
    tokens = find_tokens(text)
    out = Writer()
    codes: dict[int, Pair] = {}
    write_tree(out, build_tree(tokens), 0, 0, codes)
    for symbol, distance in tokens:
        code, width = codes[symbol]
        out.put(code, width)
        if symbol > END:
            out.put(distance, DISTANCE_BITS)
    return out.finish()


def expand(data: bytearray) -> str:
    source = Reader(data)
    tree = read_tree(source)
    letters: list[str] = []
    while True:
        symbol = tree
        while isinstance(symbol, tuple):
            symbol = symbol[source.bit()]
        if symbol == END:
            return "".join(letters)
        if symbol < END:
            letters.append(chr(symbol))
        else:
            distance = source.take(DISTANCE_BITS)
            for _ in range(END, symbol):
                letters.append(letters[-distance])


def main() -> None:
    before, after, checksum = 0, 0, 0
    for _ in range(DOCUMENTS):
        text = make_document()
        packed = compress(text)
        assert expand(packed) == text, "the text did not come back"
        before += len(text)
        after += len(packed)
        for byte in packed:
            checksum = (checksum * 31 + byte) % 1000003
    print(f"{before} bytes became {after} ({after / before:.1%}), checksum {checksum}")


main()
