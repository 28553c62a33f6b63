local DAYS = 200
local PLACES = { "north", "south", "east", "west", "upper", "lower", "old", "new" }
local FEATURES = { "ford", "bridge", "mill", "weir", "pool", "falls", "marsh", "spring" }
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

local pressures = {}

local function vapour_pressure(celsius)
  if not pressures[celsius] then
    pressures[celsius] = 6.112 * math.exp(17.62 * celsius / (243.12 + celsius))
  end
  return pressures[celsius]
end

-- A table does not know its size, so this counts the keys too.
local function most_and_size(counts)
  local most, size = 0, 0
  for _, count in pairs(counts) do most, size = math.max(most, count), size + 1 end
  return most, size
end

local stations = {}
for i = 1, 500 do
  stations[i] = string.format("%s %s %d", PLACES[below(8) + 1], FEATURES[below(8) + 1], below(30))
end
local busiest, commonest, distinct, pressure = 0, 0, 0, 0.0
for _ = 1, DAYS do
  local by_station, by_temperature = {}, {}
  for _ = 1, 10000 do
    local station = stations[below(500) + 1]
    local celsius = (below(400) - 100) / 10
    by_station[station] = (by_station[station] or 0) + 1
    by_temperature[celsius] = (by_temperature[celsius] or 0) + 1
    pressure = pressure + vapour_pressure(celsius)
  end
  local most, size = most_and_size(by_station)
  busiest, distinct = busiest + most, distinct + size
  most, size = most_and_size(by_temperature)
  commonest, distinct = commonest + most, distinct + size
end
print(string.format("%d %d %d %d", busiest, commonest, distinct, math.floor(pressure)))
