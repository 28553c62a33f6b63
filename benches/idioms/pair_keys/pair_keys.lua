-- Lua has no tuples to use as keys, so a place is packed into one number.
local ROUNDS = 40
local STEPS = { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
local SPAN = 32768
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

local function key_of(x, y) return x * SPAN + y end

local function scatter(count)
  local tiles = {}
  for _ = 1, count do tiles[key_of(below(101) - 50, below(101) - 50)] = 1 end
  return tiles
end

local function walk(tiles, moves)
  local x, y, heading = 0, 0, 0
  for _ = 1, moves do
    local key = key_of(x, y)
    local colour = tiles[key] or 0
    heading = (heading + (colour == 1 and 3 or 1)) % 4
    tiles[key] = (colour + 1) % 3
    local step = STEPS[heading + 1]
    x, y = x + step[1], y + step[2]
  end
end

-- A table does not know its size, so this counts the tiles too.
local function outline(tiles)
  local size, edges = 0, 0
  for key in pairs(tiles) do
    size = size + 1
    for _, step in ipairs(STEPS) do
      if not tiles[key + key_of(step[1], step[2])] then edges = edges + 1 end
    end
  end
  return size, edges
end

local painted, edges = 0, 0
for _ = 1, ROUNDS do
  local tiles = scatter(2000)
  walk(tiles, 100000)
  local size, around = outline(tiles)
  painted, edges = painted + size, edges + around
end
print(string.format("%d %d", painted, edges))
