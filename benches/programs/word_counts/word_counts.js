const SYLLABLES = ["ka", "lo", "mi", "ren", "tu", "sha", "vo", "ne", "dri", "po", "el", "ast"];
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

function makeLine() {
  const words = [];
  for (let i = 0; i < 12; i++) {
    let word = "";
    for (let left = below(2) + 1; left > 0; left--) word += SYLLABLES[below(12)];
    words.push(word);
  }
  return words.join(" ");
}

function report(counts) {
  let most = 0;
  let letters = 0;
  for (const [key, count] of counts) {
    most = Math.max(most, count);
    letters += key.length * count;
  }
  console.log(`${counts.size} ${most} ${letters}`);
}

const words = new Map();
const pairs = new Map();
for (let line = 0; line < 60000; line++) {
  let previous = "start";
  for (const word of makeLine().split(" ")) {
    words.set(word, (words.get(word) ?? 0) + 1);
    const pair = previous + " " + word;
    pairs.set(pair, (pairs.get(pair) ?? 0) + 1);
    previous = word;
  }
}
report(words);
report(pairs);
