class Tree {
  constructor(left, right) {
    this.left = left;
    this.right = right;
  }
}

function build(depth) {
  if (depth === 0) return new Tree(null, null);
  return new Tree(build(depth - 1), build(depth - 1));
}

function count(tree) {
  if (tree.left === null) return 1;
  return 1 + count(tree.left) + count(tree.right);
}

const maxDepth = 16;
const lasting = build(maxDepth);
for (let depth = 4; depth <= maxDepth; depth += 4) {
  const trees = 2 ** (maxDepth - depth + 3);
  let nodes = 0;
  for (let i = 0; i < trees; i++) nodes += count(build(depth));
  console.log(`${depth} ${nodes}`);
}
console.log(`${count(lasting)}`);
