const DAYS = 8000;
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

function fold(items, start, f) {
  let result = start;
  for (const item of items) result = f(result, item);
  return result;
}

function any(items, test) {
  for (const item of items) {
    if (test(item)) return true;
  }
  return false;
}

class Animal {
  constructor(age, weight) {
    this.age = age;
    this.weight = weight;
  }
}

class Herd {
  constructor(animals) {
    this.animals = animals;
  }

  forEach(action) {
    for (const animal of this.animals) action(animal);
  }

  count(test) {
    return fold(this.animals, 0, (n, animal) => (test(animal) ? n + 1 : n));
  }
}

const makeAnimal = () => new Animal(below(3000), 50.5 + below(400));
const herd = new Herd(Array.from({ length: 400 }, makeAnimal));
let [feed, tally, alarms, mass] = [0, 0, 0, 0];
for (let day = 0; day < DAYS; day++) {
  const ration = 0.25 + (day % 4);
  herd.forEach((animal) => { animal.age = (animal.age + 1) % 3000; });
  herd.forEach((animal) => { animal.weight = animal.weight * 0.995 + ration; });
  herd.forEach((animal) => { feed += animal.weight / 50; });
  mass += fold(herd.animals, 0, (total, animal) => total + animal.weight);
  tally += fold(herd.animals, 0, (oldest, animal) => Math.max(oldest, animal.age));
  tally += herd.count((animal) => animal.age < 365);
  tally += herd.count((animal) => animal.weight > 340 + ration);
  if (any(herd.animals, (animal) => animal.weight < 100)) alarms++;
  if (any(herd.animals, (animal) => animal.age === (day % 1000) * 2)) alarms++;
  if (any(herd.animals, (animal) => animal.age > 2990 && animal.weight > 349)) alarms++;
}
console.log(`${Math.floor(feed)} ${Math.floor(mass)} ${tally} ${alarms}`);
