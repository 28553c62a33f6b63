// JavaScript has no `zip`, so these loops count an index.
const STUDENTS = 700;
const QUESTIONS = 60;
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

const makeSheet = () => Array.from({ length: QUESTIONS }, () => below(4));

function mark(sheet, key, weights) {
  let score = 0;
  for (let i = 0; i < sheet.length; i++) {
    if (sheet[i] === key[i]) score += weights[i];
  }
  return score;
}

function agreement(first, second) {
  let same = 0;
  for (let i = 0; i < first.length; i++) {
    if (first[i] === second[i]) same++;
  }
  return same;
}

function indexOfLargest(values) {
  let best = 0;
  let largest = values[0];
  for (let i = 0; i < values.length; i++) {
    if (values[i] > largest) {
      best = i;
      largest = values[i];
    }
  }
  return best;
}

const key = makeSheet();
const weights = Array.from({ length: QUESTIONS }, () => 0.5 + below(8) / 4);
const sheets = Array.from({ length: STUDENTS }, makeSheet);
let [marks, checksum] = [0, 0];
for (let i = 0; i < sheets.length; i++) {
  const likeness = [];
  for (let j = 0; j < sheets.length; j++) {
    likeness.push(i === j ? 0 : agreement(sheets[i], sheets[j]));
  }
  const closest = indexOfLargest(likeness);
  marks += mark(sheets[i], key, weights);
  checksum += closest * likeness[closest];
}
console.log(`${Math.floor(marks)} ${checksum}`);
