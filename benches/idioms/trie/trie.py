from __future__ import annotations

ROUNDS = 45
LETTERS = 12
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


class Node:
    def __init__(self) -> None:
        self.children: list[Node | None] = [None] * LETTERS
        self.words_below = 0


def make_word() -> list[int]:
    return [below(LETTERS) for _ in range(3 + below(5))]


def insert(root: Node, word: list[int]) -> None:
    node = root
    for letter in word:
        child = node.children[letter]
        if child is None:
            child = node.children[letter] = Node()
        node = child
        node.words_below += 1


def completions(root: Node, prefix: list[int]) -> int:
    node = root
    for letter in prefix:
        child = node.children[letter]
        if child is None:
            return 0
        node = child
    return node.words_below


def count_nodes(node: Node) -> int:
    count = 1
    for child in node.children:
        if child is not None:
            count += count_nodes(child)
    return count


def main() -> None:
    queries = [make_word() for _ in range(20000)]
    nodes, found = 0, 0
    for _ in range(ROUNDS):
        root = Node()
        for _ in range(5000):
            insert(root, make_word())
        for query in queries:
            found += completions(root, query)
        nodes += count_nodes(root)
    print(nodes, found)


main()
