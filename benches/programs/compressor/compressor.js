const DOCUMENTS = 12;
const SENTENCES = 2000;
const [SHORTEST, LONGEST, TRIES] = [3, 40, 8];
const DISTANCE_BITS = 13;
const END = 256;
const WORDS = (
  "the of and a to in river water trout stone fly line current bank morning light " +
  "under over cast rise shadow pool willow gravel cold quick silver upstream waiting slowly " +
  "heron bridge meadow evening against through feather patient spring winter"
).split(" ");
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

function pickSkewed(items) {
  const x = fraction();
  return items[Math.floor(x * x * x * items.length)];
}

class Writer {
  bytes = [];
  pending = 0;
  count = 0;

  put(value, width) {
    this.pending = (this.pending << width) | value;
    this.count += width;
    while (this.count >= 8) {
      this.count -= 8;
      this.bytes.push(this.pending >> this.count);
      this.pending &= (1 << this.count) - 1;
    }
  }

  finish() {
    if (this.count > 0) this.put(0, 8 - this.count);
    return this.bytes;
  }
}

class Reader {
  constructor(bytes) {
    this.bytes = bytes;
    this.position = 0;
  }

  bit() {
    const byte = this.bytes[this.position >> 3];
    const shift = 7 - (this.position & 7);
    this.position++;
    return (byte >> shift) & 1;
  }

  take(width) {
    let value = 0;
    for (let i = 0; i < width; i++) value = (value << 1) | this.bit();
    return value;
  }
}

function makeDocument() {
  const sentences = [];
  for (let i = 0; i < SENTENCES; i++) {
    const words = [];
    for (let left = 4 + below(9); left > 0; left--) words.push(pickSkewed(WORDS));
    const sentence = words.join(" ");
    sentences.push(`${sentence[0].toUpperCase()}${sentence.slice(1)} (${below(1000)}).`);
  }
  return sentences.join(" ");
}

function longestMatch(text, at, earlier) {
  let bestLength = 0;
  let bestDistance = 0;
  const limit = Math.min(LONGEST, text.length - at);
  for (const start of earlier.slice(-TRIES)) {
    if (at - start >= 1 << DISTANCE_BITS) continue;
    let length = 0;
    while (length < limit && text[start + length] === text[at + length]) length++;
    if (length >= bestLength) {
      bestLength = length;
      bestDistance = at - start;
    }
  }
  return { length: bestLength, distance: bestDistance };
}

function findTokens(text) {
  const tokens = [];
  const places = new Map();
  let at = 0;
  while (at < text.length) {
    let { length, distance } = longestMatch(text, at, places.get(text.slice(at, at + SHORTEST)) ?? []);
    if (length >= SHORTEST) {
      tokens.push({ symbol: END + length, distance });
    } else {
      tokens.push({ symbol: text.charCodeAt(at), distance: 0 });
      length = 1;
    }
    for (let i = at; i < at + length; i++) {
      const key = text.slice(i, i + SHORTEST);
      const earlier = places.get(key);
      if (earlier) earlier.push(i);
      else places.set(key, [i]);
    }
    at += length;
  }
  tokens.push({ symbol: END, distance: 0 });
  return tokens;
}

function buildTree(tokens) {
  const counts = new Map();
  for (const { symbol } of tokens) counts.set(symbol, (counts.get(symbol) ?? 0) + 1);
  const forest = [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0]);
  while (forest.length > 1) {
    const [left, leftWeight] = forest.pop();
    const [right, rightWeight] = forest.pop();
    const weight = leftWeight + rightWeight;
    let at = forest.length;
    while (at > 0 && forest[at - 1][1] < weight) at--;
    forest.splice(at, 0, [[left, right], weight]);
  }
  return forest[0][0];
}

function writeTree(out, tree, code, width, codes) {
  if (typeof tree === "number") {
    out.put(1, 1);
    out.put(tree, 9);
    codes.set(tree, { code, width });
    return;
  }
  out.put(0, 1);
  tree.forEach((branch, bit) => writeTree(out, branch, code * 2 + bit, width + 1, codes));
}

function readTree(source) {
  return source.bit() ? source.take(9) : [readTree(source), readTree(source)];
}

function compress(text) {
  const tokens = findTokens(text);
  const out = new Writer();
  const codes = new Map();
  writeTree(out, buildTree(tokens), 0, 0, codes);
  for (const { symbol, distance } of tokens) {
    const { code, width } = codes.get(symbol);
    out.put(code, width);
    if (symbol > END) out.put(distance, DISTANCE_BITS);
  }
  return out.finish();
}

function expand(bytes) {
  const source = new Reader(bytes);
  const tree = readTree(source);
  const letters = [];
  for (;;) {
    let symbol = tree;
    while (typeof symbol !== "number") symbol = symbol[source.bit()];
    if (symbol === END) return letters.join("");
    if (symbol < END) {
      letters.push(String.fromCharCode(symbol));
    } else {
      const distance = source.take(DISTANCE_BITS);
      for (let i = END; i < symbol; i++) letters.push(letters[letters.length - distance]);
    }
  }
}

let [before, after, checksum] = [0, 0, 0];
for (let i = 0; i < DOCUMENTS; i++) {
  const text = makeDocument();
  const packed = compress(text);
  if (expand(packed) !== text) throw new Error("the text did not come back");
  before += text.length;
  after += packed.length;
  checksum = packed.reduce((soFar, byte) => (soFar * 31 + byte) % 1000003, checksum);
}
const percent = ((after / before) * 100).toFixed(1);
console.log(`${before} bytes became ${after} (${percent}%), checksum ${checksum}`);
