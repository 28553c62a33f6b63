-- Lua has no `zip`, so those loops count an index.
local STUDENTS = 700
local QUESTIONS = 60
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

local function make_sheet()
  local sheet = {}
  for i = 1, QUESTIONS do sheet[i] = below(4) end
  return sheet
end

local function mark(sheet, key, weights)
  local score = 0.0
  for i = 1, #sheet do
    if sheet[i] == key[i] then score = score + weights[i] end
  end
  return score
end

local function agreement(first, second)
  local same = 0
  for i = 1, #first do
    if first[i] == second[i] then same = same + 1 end
  end
  return same
end

local function index_of_largest(values)
  local best, largest = 1, values[1]
  for i, value in ipairs(values) do
    if value > largest then best, largest = i, value end
  end
  return best
end

local key, weights, sheets = make_sheet(), {}, {}
for i = 1, QUESTIONS do weights[i] = 0.5 + below(8) / 4 end
for i = 1, STUDENTS do sheets[i] = make_sheet() end
local marks, checksum = 0.0, 0
for i, sheet in ipairs(sheets) do
  local likeness = {}
  for j, other in ipairs(sheets) do likeness[j] = i == j and 0 or agreement(sheet, other) end
  local closest = index_of_largest(likeness)
  marks = marks + mark(sheet, key, weights)
  checksum = checksum + (closest - 1) * likeness[closest]
end
print(string.format("%d %d", math.floor(marks), checksum))
