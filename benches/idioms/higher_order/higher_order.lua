local DAYS = 8000
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

local function fold(items, start, f)
  local result = start
  for i = 1, #items do result = f(result, items[i]) end
  return result
end

local function any(items, test)
  for i = 1, #items do
    if test(items[i]) then return true end
  end
  return false
end

local Herd = {}
Herd.__index = Herd

function Herd.new(animals) return setmetatable({ animals = animals }, Herd) end

function Herd:for_each(action)
  for _, animal in ipairs(self.animals) do action(animal) end
end

function Herd:count(test)
  return fold(self.animals, 0, function(n, animal) return test(animal) and n + 1 or n end)
end

local animals = {}
for i = 1, 400 do animals[i] = { age = below(3000), weight = 50.5 + below(400) } end
local herd = Herd.new(animals)
local feed, tally, alarms, mass = 0.0, 0, 0, 0.0
for day = 0, DAYS - 1 do
  local ration = 0.25 + day % 4
  herd:for_each(function(a) a.age = (a.age + 1) % 3000 end)
  herd:for_each(function(a) a.weight = a.weight * 0.995 + ration end)
  herd:for_each(function(a) feed = feed + a.weight / 50 end)
  mass = mass + fold(animals, 0.0, function(total, a) return total + a.weight end)
  tally = tally + fold(animals, 0, function(oldest, a) return math.max(oldest, a.age) end)
  tally = tally + herd:count(function(a) return a.age < 365 end)
  tally = tally + herd:count(function(a) return a.weight > 340 + ration end)
  if any(animals, function(a) return a.weight < 100 end) then alarms = alarms + 1 end
  if any(animals, function(a) return a.age == day % 1000 * 2 end) then alarms = alarms + 1 end
  if any(animals, function(a) return a.age > 2990 and a.weight > 349 end) then alarms = alarms + 1 end
end
print(string.format("%d %d %d %d", math.floor(feed), math.floor(mass), tally, alarms))
