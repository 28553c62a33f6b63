// The 0/1 knapsack problem, on one table of ints that is filled from the top down.
const ITEMS = 5000, CAPACITY = 60000;
const best = new Int32Array(CAPACITY + 1);

function offer(weight, value) {
  for (let room = CAPACITY; room >= weight; room--) {
    const taken = (best[room - weight] + value) | 0;
    if (taken > best[room]) best[room] = taken;
  }
}

let state = 7;
for (let i = 0; i < ITEMS; i++) {
  state = state * 48271 % 2147483647;
  const weight = (20 + state % 400) | 0;
  offer(weight, (weight * 3 + Math.floor(state / 400) % 200) | 0);
}
console.log(`${best[CAPACITY]} ${best.reduce((a, b) => a + b)}`);
