// The numbers come from JavaScript's own generator, which takes no seed.
const TRIALS = 4000000;

function randomInt(low, high) {
  return low + Math.floor(Math.random() * (high - low));
}

function darts(throws) {
  let hits = 0;
  for (let i = 0; i < throws; i++) {
    const x = Math.random();
    const y = Math.random();
    if (x * x + y * y < 1) hits++;
  }
  return (4 * hits) / throws;
}

function drawsToPassOne(trials) {
  let draws = 0;
  for (let i = 0; i < trials; i++) {
    let total = 0;
    while (total < 1) {
      total += Math.random();
      draws++;
    }
  }
  return draws / trials;
}

function betterOfTwoDice(rolls) {
  let total = 0;
  for (let i = 0; i < rolls; i++) total += Math.max(randomInt(1, 7), randomInt(1, 7));
  return total / rolls;
}

const estimates = [darts(TRIALS), drawsToPassOne(TRIALS), betterOfTwoDice(TRIALS)];
console.log(estimates.map((estimate) => estimate.toFixed(1)).join(" "));
