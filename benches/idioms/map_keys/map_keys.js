const DAYS = 200;
const PLACES = ["north", "south", "east", "west", "upper", "lower", "old", "new"];
const FEATURES = ["ford", "bridge", "mill", "weir", "pool", "falls", "marsh", "spring"];
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

const pressures = new Map();

function vapourPressure(celsius) {
  if (!pressures.has(celsius)) {
    pressures.set(celsius, 6.112 * Math.exp((17.62 * celsius) / (243.12 + celsius)));
  }
  return pressures.get(celsius);
}

const makeStation = () => `${PLACES[below(8)]} ${FEATURES[below(8)]} ${below(30)}`;
const stations = Array.from({ length: 500 }, makeStation);
let [busiest, commonest, distinct, pressure] = [0, 0, 0, 0];
for (let day = 0; day < DAYS; day++) {
  const byStation = new Map();
  const byTemperature = new Map();
  for (let reading = 0; reading < 10000; reading++) {
    const station = stations[below(500)];
    const celsius = (below(400) - 100) / 10;
    byStation.set(station, (byStation.get(station) ?? 0) + 1);
    byTemperature.set(celsius, (byTemperature.get(celsius) ?? 0) + 1);
    pressure += vapourPressure(celsius);
  }
  busiest += Math.max(...byStation.values());
  commonest += Math.max(...byTemperature.values());
  distinct += byStation.size + byTemperature.size;
}
console.log(`${busiest} ${commonest} ${distinct} ${Math.floor(pressure)}`);
