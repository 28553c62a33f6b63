let state = 1;

function randomSequence(length) {
  const items = [];
  for (let i = 0; i < length; i++) {
    state = state * 16807 % 2147483647;
    items.push(state % 4);
  }
  return items;
}

function distance(a, b) {
  const table = [];
  for (let i = 0; i <= a.length; i++) {
    table.push(new Array(b.length + 1).fill(0));
    table[i][0] = i;
  }
  for (let j = 0; j <= b.length; j++) table[0][j] = j;
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const cost = a[i - 1] === b[j - 1] ? 0 : 1;
      table[i][j] = Math.min(table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + cost);
    }
  }
  return table[a.length][b.length];
}

let total = 0;
for (let pair = 0; pair < 100; pair++) total += distance(randomSequence(400), randomSequence(380));
console.log(`${total}`);
