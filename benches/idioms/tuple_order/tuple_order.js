// JavaScript cannot order arrays by itself, so `compare` is written out for triples.
const JOBS = 450000;
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

const compare = (a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2];

function push(heap, item) {
  let i = heap.length;
  heap.push(item);
  while (i > 0) {
    const parent = (i - 1) >> 1;
    if (compare(heap[parent], item) <= 0) break;
    heap[i] = heap[parent];
    i = parent;
  }
  heap[i] = item;
}

function pop(heap) {
  const least = heap[0];
  const item = heap.pop();
  if (heap.length === 0) return least;
  let i = 0;
  while (2 * i + 1 < heap.length) {
    let child = 2 * i + 1;
    if (child + 1 < heap.length && compare(heap[child + 1], heap[child]) < 0) child++;
    if (compare(item, heap[child]) <= 0) break;
    heap[i] = heap[child];
    i = child;
  }
  heap[i] = item;
  return least;
}

const waiting = [];
const machines = Array.from({ length: 6 }, (_, index) => [1000, 0, index]);
let [late, checksum] = [0, 0];
for (let id = 0; id < JOBS; id++) {
  push(waiting, [id + below(2000), 1 + below(11), id]);
  if (waiting.length < 1000) continue;
  const [deadline, length, job] = pop(waiting);
  const [busyUntil, done, index] = machines.reduce((a, b) => (compare(b, a) < 0 ? b : a));
  machines[index] = [busyUntil + length, done + 1, index];
  if (busyUntil + length > deadline) late++;
  checksum = (checksum * 31 + job + index) % 1000003;
}
console.log(`${late} ${checksum}`);
