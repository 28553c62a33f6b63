// Edges in frames of grey pixels: a 3 by 3 Gaussian blur, then Sobel's filter, on flat ints.
const W = 640, H = 480, FRAMES = 80;

function draw(image, frame) {
  for (let y = 0; y < H; y++) {
    for (let x = 0; x < W; x++) image[y * W + x] = ((x + frame) * y >> 5) ^ (x + 3 * y);
  }
}

function blur(a, out) {
  for (let y = 1; y < H - 1; y++) {
    for (let p = y * W + 1, end = p + W - 2; p < end; p++) {
      const corners = a[p - W - 1] + a[p - W + 1] + a[p + W - 1] + a[p + W + 1];
      const sides = a[p - W] + a[p - 1] + a[p + 1] + a[p + W];
      out[p] = (corners + 2 * sides + 4 * a[p]) >> 4;
    }
  }
}

function sobel(a, out) {
  for (let y = 1; y < H - 1; y++) {
    for (let p = y * W + 1, end = p + W - 2; p < end; p++) {
      const falling = a[p + W + 1] - a[p - W - 1], rising = a[p - W + 1] - a[p + W - 1];
      const gx = falling + rising + 2 * (a[p + 1] - a[p - 1]);
      const gy = falling - rising + 2 * (a[p + W] - a[p - W]);
      out[p] = Math.min(255, Math.abs(gx) + Math.abs(gy));
    }
  }
}

function sum(image) {
  let total = 0;
  for (let p = 0; p < W * H; p++) total += image[p];
  return total;
}

const [image, blurred, edges] = Array.from({ length: 3 }, () => new Uint8Array(W * H));
let total = 0;
for (let frame = 0; frame < FRAMES; frame++) {
  draw(image, frame);
  blur(image, blurred);
  sobel(blurred, edges);
  total += sum(edges);
}
console.log(`${total}`);
