function randomNumbers(count) {
  const numbers = [];
  let state = 1;
  for (let i = 0; i < count; i++) {
    state = (state * 1021 + 12345) % 1048573;
    numbers.push(state);
  }
  return numbers;
}

function quicksort(items, low, high) {
  if (low >= high) return;
  const pivot = items[(low + high) >> 1];
  let i = low, j = high;
  while (i <= j) {
    while (items[i] < pivot) i++;
    while (items[j] > pivot) j--;
    if (i <= j) {
      const held = items[i];
      items[i++] = items[j];
      items[j--] = held;
    }
  }
  quicksort(items, low, j);
  quicksort(items, i, high);
}

function checksum(numbers) {
  let total = 0;
  for (const number of numbers) total = (total * 31 + number) % 1000003;
  return total;
}

const numbers = randomNumbers(500000);
quicksort(numbers, 0, numbers.length - 1);
console.log(`${checksum(numbers)}`);

const players = randomNumbers(60000).map((score) => ({ score }));
players.sort((a, b) => a.score - b.score);
console.log(`${checksum(players.map((player) => player.score))}`);
