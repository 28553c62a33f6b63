function fnv(bytes, hash) {
  hash |= 0;
  for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 16777619);
  return hash >>> 0;
}

function oneAtATime(bytes, hash) {
  hash |= 0;
  for (let i = 0; i < bytes.length; i++) {
    hash = (hash + bytes[i]) | 0;
    hash = (hash + (hash << 10)) | 0;
    hash ^= hash >>> 6;
  }
  return hash >>> 0;
}

const bytes = [];
for (let i = 0; i < 10000; i++) bytes.push((i * i + 7 * i) % 251);
let first = 2166136261;
let second = 0;
for (let pass = 0; pass < 4000; pass++) {
  first = fnv(bytes, first);
  second = oneAtATime(bytes, second);
}
console.log(`${first} ${second}`);
