// Conway's Game of Life on a torus, from a random soup, with the population now and then.
// A border of copied cells stands in for the wrapping.
const H = 200, W = 300, S = W + 2, GENERATIONS = 3000;

function step(g, next) {
  for (let y = 1; y <= H; y++) {
    g[y * S] = g[y * S + W];
    g[y * S + W + 1] = g[y * S + 1];
  }
  g.copyWithin(0, H * S, (H + 1) * S);
  g.copyWithin((H + 1) * S, S, 2 * S);
  for (let y = 1; y <= H; y++) {
    for (let i = y * S + 1, end = i + W; i < end; i++) {
      const around = g[i - S - 1] + g[i - S] + g[i - S + 1] + g[i - 1] + g[i + 1] +
        g[i + S - 1] + g[i + S] + g[i + S + 1];
      next[i] = (8 >> (around | g[i])) & 1;
    }
  }
}

function population(g) {
  let alive = 0;
  for (let y = 1; y <= H; y++) {
    for (let x = 1; x <= W; x++) alive += g[y * S + x];
  }
  return alive;
}

let grid = new Uint8Array((H + 2) * S), next = new Uint8Array((H + 2) * S), state = 2024;
for (let y = 1; y <= H; y++) {
  for (let x = 1; x <= W; x++) {
    state = state * 16807 % 2147483647;
    grid[y * S + x] = state % 100 < 35 ? 1 : 0;
  }
}
for (let generation = 1; generation <= GENERATIONS; generation++) {
  step(grid, next);
  [grid, next] = [next, grid];
  if (generation % 300 === 0) console.log(`${generation} ${population(grid)}`);
}
