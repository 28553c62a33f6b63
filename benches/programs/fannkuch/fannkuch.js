function swap(items, i, j) {
  const held = items[i];
  items[i] = items[j];
  items[j] = held;
}

function reversePart(items, low, high) {
  while (low < high) swap(items, low++, high--);
}

function nextPermutation(items, n) {
  let i = n - 2;
  while (i >= 0 && items[i] > items[i + 1]) i--;
  if (i < 0) return false;
  let j = n - 1;
  while (items[j] < items[i]) j--;
  swap(items, i, j);
  reversePart(items, i + 1, n - 1);
  return true;
}

function fannkuch(n) {
  const order = Array.from({ length: n }, (_, i) => i);
  const stack = new Array(n).fill(0);
  let total = 0;
  let most = 0;
  do {
    for (let i = 0; i < n; i++) stack[i] = order[i];
    let flips = 0;
    while (stack[0] !== 0) {
      reversePart(stack, 0, stack[0]);
      flips++;
    }
    total += flips;
    if (flips > most) most = flips;
  } while (nextPermutation(order, n));
  return [total, most];
}

for (let pass = 0; pass < 5; pass++) console.log(fannkuch(9).join(" "));
