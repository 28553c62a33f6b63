// JavaScript sorts with comparators, not keys, and cannot order arrays by itself.
const RACES = 100;
const CLUBS = ["Avon", "Dart", "Exe", "Itchen", "Spey", "Tay", "Test", "Tweed", "Usk", "Wye"];
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

class Runner {
  constructor(number, club, age, seconds) {
    this.number = number;
    this.club = club;
    this.age = age;
    this.seconds = seconds;
  }
}

function makeRunner(number) {
  return new Runner(number, CLUBS[below(10)], 18 + below(50), 1800 + below(1800));
}

function digest(runners) {
  let hash = 0;
  for (const runner of runners) hash = (hash * 31 + runner.number) % 1000003;
  return hash;
}

let checksum = 0;
for (let race = 0; race < RACES; race++) {
  const runners = Array.from({ length: 2000 }, (_, number) => makeRunner(number));

  const finishes = runners.map((runner) => [runner.seconds, runner.age, runner.number]);
  finishes.sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
  for (const [seconds, age, number] of finishes.slice(0, 100)) checksum += seconds + age * number;

  runners.sort((a, b) => a.seconds - b.seconds);
  checksum += digest(runners);

  runners.sort((a, b) => (a.club === b.club ? b.age - a.age : a.club < b.club ? -1 : 1));
  checksum += digest(runners);
}
console.log(`${checksum}`);
