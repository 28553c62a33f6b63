const TYPOS = 120;
const [VOCABULARY, SENTENCES] = [6000, 12000];
const LETTERS = "abcdefghijklmnopqrstuvwxyz";
const ONSETS = "t s r l n m p b d k st tr ch sh pl gr".split(" ");
const RIMES = "a e i o u an er in on at es ay ow ill".split(" ");
let seed = 42;

function nextRandom() {
  seed = (seed * 48271) % 2147483647;
  return seed;
}

function below(limit) {
  return nextRandom() % limit;
}

function fraction() {
  return nextRandom() / 2147483647;
}

function pick(items) {
  return items[below(items.length)];
}

function pickSkewed(items) {
  const x = fraction();
  return items[Math.floor(x * x * x * items.length)];
}

function inventWord() {
  let word = "";
  for (let left = 1 + below(3); left > 0; left--) word += pick(ONSETS) + pick(RIMES);
  return word;
}

function makeText(vocabulary) {
  let text = "";
  for (let i = 0; i < SENTENCES; i++) {
    const first = pickSkewed(vocabulary);
    text += first[0].toUpperCase() + first.slice(1);
    for (let left = 3 + below(12); left > 0; left--) {
      text += below(8) === 0 ? ", " : " ";
      text += pickSkewed(vocabulary);
    }
    text += pick([". ", ". ", "? ", "!\n"]);
  }
  return text;
}

function wordsOf(text) {
  return text.toLowerCase().match(/[a-z]+/g);
}

function tally(words) {
  const counts = new Map();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts;
}

function describe(words, counts) {
  const once = [...counts.values()].filter((count) => count === 1).length;
  const mean = (words.reduce((total, word) => total + word.length, 0) / words.length).toFixed(3);
  console.log(`${words.length} words, ${counts.size} different, ${once} used once, ${mean} letters each`);
  const ranked = [...counts].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1));
  console.log(ranked.slice(0, 5).map(([word, count]) => `${word} ${count}`).join(", "));

  const anagrams = new Map();
  for (const word of counts.keys()) {
    const key = [...word].sort().join("");
    anagrams.set(key, [...(anagrams.get(key) ?? []), word]);
  }
  const largest = Math.max(...[...anagrams.values()].map((set) => set.length));
  console.log(`${anagrams.size} sets of anagrams, the largest of ${largest}`);
}

function edits(word) {
  const results = [];
  for (let i = 0; i <= word.length; i++) {
    const left = word.slice(0, i);
    const right = word.slice(i);
    if (right.length > 0) results.push(left + right.slice(1));
    if (right.length > 1) results.push(left + right[1] + right[0] + right.slice(2));
    for (const letter of LETTERS) {
      if (right.length > 0) results.push(left + letter + right.slice(1));
      results.push(left + letter + right);
    }
  }
  return results;
}

function correct(word, counts) {
  if (counts.has(word)) return word;
  const isKnown = (candidate) => counts.has(candidate);
  const near = edits(word);
  let known = near.filter(isKnown);
  if (known.length === 0) known = near.flatMap((edit) => edits(edit).filter(isKnown));
  if (known.length === 0) return word;
  return known.reduce((best, candidate) => {
    const lead = counts.get(candidate) - counts.get(best);
    return lead > 0 || (lead === 0 && candidate > best) ? candidate : best;
  });
}

function misspell(word) {
  const typo = pick(edits(word));
  return below(8) === 0 ? pick(edits(typo)) : typo;
}

const words = wordsOf(makeText(Array.from({ length: VOCABULARY }, inventWord)));
const counts = tally(words);
describe(words, counts);

let right = 0;
for (let i = 0; i < TYPOS; i++) {
  const word = pick(words);
  if (correct(misspell(word), counts) === word) right++;
}
console.log(`${right} of ${TYPOS} misspellings put right`);
