from __future__ import annotations


class Tree:
    def __init__(self, left: Tree | None, right: Tree | None) -> None:
        self.left = left
        self.right = right


def build(depth: int) -> Tree:
    if depth == 0:
        return Tree(None, None)
    return Tree(build(depth - 1), build(depth - 1))


def count(tree: Tree) -> int:
    if tree.left is None or tree.right is None:
        return 1
    return 1 + count(tree.left) + count(tree.right)


max_depth = 16
lasting = build(max_depth)
for depth in range(4, max_depth + 1, 4):
    nodes = 0
    for _ in range(2 ** (max_depth - depth + 3)):
        nodes += count(build(depth))
    print(depth, nodes)
print(count(lasting))
