function countKeys(draws) {
  const counts = new Map();
  let state = 1;
  for (let i = 0; i < draws; i++) {
    state = (state * 1021 + 12345) % 1048573;
    const key = state % 50000 * 7919;
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  let squares = 0;
  for (const count of counts.values()) squares += count * count;
  console.log(`${counts.size} ${squares}`);
}

function repeatsInWindow(draws, width) {
  const seen = new Map();
  const window = new Array(width).fill(-1);
  let state = 1;
  let repeats = 0;
  for (let i = 0; i < draws; i++) {
    state = (state * 1021 + 12345) % 1048573;
    const key = state % 20000 * 7919;
    if (seen.has(key)) {
      repeats++;
    } else {
      const slot = i % width;
      if (window[slot] >= 0) seen.delete(window[slot]);
      window[slot] = key;
      seen.set(key, i);
    }
  }
  console.log(`${repeats}`);
}

countKeys(2000000);
repeatsInWindow(1000000, 3000);
