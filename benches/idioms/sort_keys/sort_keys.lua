-- Lua sorts with comparators and is not stable, so these break the ties as a stable sort would.
local RACES = 100
local CLUBS = { "Avon", "Dart", "Exe", "Itchen", "Spey", "Tay", "Test", "Tweed", "Usk", "Wye" }
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

local function make_runner(number)
  local club = CLUBS[below(10) + 1]
  return { number = number, club = club, age = 18 + below(50), seconds = 1800 + below(1800) }
end

local function digest(runners)
  local hash = 0
  for _, runner in ipairs(runners) do hash = (hash * 31 + runner.number) % 1000003 end
  return hash
end

local function by_items(a, b)
  if a[1] ~= b[1] then return a[1] < b[1] end
  if a[2] ~= b[2] then return a[2] < b[2] end
  return a[3] < b[3]
end

local function by_time(a, b)
  if a.seconds ~= b.seconds then return a.seconds < b.seconds end
  return a.number < b.number
end

local function by_club_and_age(a, b)
  if a.club ~= b.club then return a.club < b.club end
  if a.age ~= b.age then return a.age > b.age end
  return by_time(a, b)
end

local checksum = 0
for _ = 1, RACES do
  local runners, finishes = {}, {}
  for i = 1, 2000 do runners[i] = make_runner(i - 1) end

  for i, runner in ipairs(runners) do finishes[i] = { runner.seconds, runner.age, runner.number } end
  table.sort(finishes, by_items)
  for i = 1, 100 do checksum = checksum + finishes[i][1] + finishes[i][2] * finishes[i][3] end

  table.sort(runners, by_time)
  checksum = checksum + digest(runners)

  table.sort(runners, by_club_and_age)
  checksum = checksum + digest(runners)
end
print(string.format("%d", checksum))
