const ROUNDS = 300;

function curve(x) {
  return Math.sqrt(x) / (1 + x * x);
}

function refine(a, b, fa, fm, fb, whole, tolerance, depth) {
  const m = (a + b) / 2;
  const fl = curve((a + m) / 2);
  const fr = curve((m + b) / 2);
  const left = ((m - a) / 6) * (fa + 4 * fl + fm);
  const right = ((b - m) / 6) * (fm + 4 * fr + fb);
  if (depth === 0 || Math.abs(left + right - whole) <= 15 * tolerance) return left + right;
  return (
    refine(a, m, fa, fl, fm, left, tolerance / 2, depth - 1) +
    refine(m, b, fm, fr, fb, right, tolerance / 2, depth - 1)
  );
}

function integrate(a, b) {
  const [fa, fm, fb] = [curve(a), curve((a + b) / 2), curve(b)];
  return refine(a, b, fa, fm, fb, ((b - a) / 6) * (fa + 4 * fm + fb), 1e-13, 30);
}

function power(base, exponent) {
  if (exponent === 0) return 1;
  const half = power(base, exponent >> 1);
  return exponent % 2 === 0 ? half * half : half * half * base;
}

function tak(x, y, z) {
  return y >= x ? z : tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y));
}

let [area, growth, taks] = [0, 0, 0];
for (let round = 0; round < ROUNDS; round++) {
  area += integrate(0, 1.5 + round / 10);
  for (let days = 0; days < 2000; days++) growth += power(1 + round / 1e6, days);
  taks += tak(18 + (round % 2), 12, 6);
}
console.log(`${area.toFixed(6)} ${growth.toFixed(3)} ${taks}`);
