// Particles that fall through air and bounce off the walls of a box.
const N = 2000, STEPS = 25000;
const [xs, ys, vxs, vys, masses] = Array.from({ length: 5 }, () => new Float64Array(N));
const bounces = new Int32Array(N);

function moveAll(dt) {
  for (let i = 0; i < N; i++) {
    const drag = 0.01 / masses[i];
    let vx = vxs[i] - drag * vxs[i] * dt, vy = vys[i] - (9.81 + drag * vys[i]) * dt;
    let x = xs[i] + vx * dt, y = ys[i] + vy * dt;
    if (x < 0 || x > 100) {
      vx = -vx;
      bounces[i]++;
    }
    if (y < 0) {
      y = -y;
      vy = -vy;
      bounces[i]++;
    }
    xs[i] = x;
    ys[i] = y;
    vxs[i] = vx;
    vys[i] = vy;
  }
}

for (let i = 0; i < N; i++) {
  xs[i] = i % 97 + 1.5;
  ys[i] = i % 89 + 10.5;
  vxs[i] = i % 41 - 20.25;
  masses[i] = 1 + i % 7 / 2;
}
for (let step = 0; step < STEPS; step++) moveAll(0.001);
let energy = 0;
for (let i = 0; i < N; i++) {
  energy += masses[i] * (0.5 * (vxs[i] * vxs[i] + vys[i] * vys[i]) + 9.81 * ys[i]);
}
console.log(`${energy.toFixed(6)} ${bounces.reduce((a, b) => a + b)}`);
