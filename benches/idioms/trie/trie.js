const ROUNDS = 45;
const LETTERS = 12;
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

class Node {
  constructor() {
    this.children = new Array(LETTERS).fill(null);
    this.wordsBelow = 0;
  }
}

function makeWord() {
  const word = [];
  for (let left = 3 + below(5); left > 0; left--) word.push(below(LETTERS));
  return word;
}

function insert(root, word) {
  let node = root;
  for (const letter of word) {
    node = node.children[letter] ??= new Node();
    node.wordsBelow++;
  }
}

function completions(root, prefix) {
  let node = root;
  for (const letter of prefix) {
    node = node.children[letter];
    if (node === null) return 0;
  }
  return node.wordsBelow;
}

function countNodes(node) {
  let count = 1;
  for (const child of node.children) {
    if (child !== null) count += countNodes(child);
  }
  return count;
}

const queries = Array.from({ length: 20000 }, makeWord);
let [nodes, found] = [0, 0];
for (let round = 0; round < ROUNDS; round++) {
  const root = new Node();
  for (let i = 0; i < 5000; i++) insert(root, makeWord());
  for (const query of queries) found += completions(root, query);
  nodes += countNodes(root);
}
console.log(`${nodes} ${found}`);
