function escape(cr, ci, limit) {
  let x = 0;
  let y = 0;
  for (let n = 0; n < limit; n++) {
    if (x * x + y * y > 4) return n;
    const nextX = x * x - y * y + cr;
    y = 2 * x * y + ci;
    x = nextX;
  }
  return limit;
}

function survey(size, limit) {
  let inside = 0;
  let steps = 0;
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      const n = escape(2.5 * column / size - 2, 2.5 * row / size - 1.25, limit);
      if (n === limit) inside++;
      steps += n;
    }
  }
  console.log(`${inside} ${steps}`);
}

survey(900, 200);
