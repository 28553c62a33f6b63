function falses(n) {
  return new Array(n).fill(false);
}

function place(row, n, columns, rising, falling) {
  if (row === n) return 1;
  let count = 0;
  for (let column = 0; column < n; column++) {
    const up = row + column;
    const down = row - column + n;
    if (!columns[column] && !rising[up] && !falling[down]) {
      columns[column] = true;
      rising[up] = true;
      falling[down] = true;
      count += place(row + 1, n, columns, rising, falling);
      columns[column] = false;
      rising[up] = false;
      falling[down] = false;
    }
  }
  return count;
}

for (let n = 8; n < 13; n++) {
  console.log(`${n} ${place(0, n, falses(n), falses(2 * n), falses(2 * n))}`);
}
