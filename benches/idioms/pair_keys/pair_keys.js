// JavaScript has no tuples to use as keys, so a place is packed into one small integer.
const ROUNDS = 40;
const STEPS = [[1, 0], [0, 1], [-1, 0], [0, -1]];
const SPAN = 32768;
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

const keyOf = (x, y) => (x + SPAN / 2) * SPAN + y + SPAN / 2;

function scatter(count) {
  const tiles = new Map();
  for (let i = 0; i < count; i++) tiles.set(keyOf(below(101) - 50, below(101) - 50), 1);
  return tiles;
}

function walk(tiles, moves) {
  let [x, y, heading] = [0, 0, 0];
  for (let move = 0; move < moves; move++) {
    const key = keyOf(x, y);
    const colour = tiles.get(key) ?? 0;
    heading = (heading + (colour === 1 ? 3 : 1)) % 4;
    tiles.set(key, (colour + 1) % 3);
    const [dx, dy] = STEPS[heading];
    x += dx;
    y += dy;
  }
}

function outline(tiles) {
  let edges = 0;
  for (const key of tiles.keys()) {
    for (const [dx, dy] of STEPS) {
      if (!tiles.has(key + dx * SPAN + dy)) edges++;
    }
  }
  return edges;
}

let [painted, edges] = [0, 0];
for (let round = 0; round < ROUNDS; round++) {
  const tiles = scatter(2000);
  walk(tiles, 100000);
  painted += tiles.size;
  edges += outline(tiles);
}
console.log(`${painted} ${edges}`);
