-- Lua has no tuples to use as keys, so a place is the number x * HEIGHT + y, counting from 0.
local TRIPS = 100
local WIDTH, HEIGHT = 160, 120
local STEPS = { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
local COSTS = { ["."] = 1, [","] = 2, ["~"] = 5 }
local GROUNDS = { ".", ".", ".", ",", ",", "~" }
local floor, abs = math.floor, math.abs
local seed = 42

local function next_random()
  seed = seed * 48271 % 2147483647
  return seed
end

local function below(limit) return next_random() % limit end

local function pick(items) return items[below(#items) + 1] end

local Heap = {}
Heap.__index = Heap

function Heap.new(less) return setmetatable({ items = {}, less = less }, Heap) end

function Heap:is_empty() return #self.items == 0 end

function Heap:push(item)
  local items, less = self.items, self.less
  local i = #items + 1
  while i > 1 do
    local parent = floor(i / 2)
    if not less(item, items[parent]) then break end
    items[i] = items[parent]
    i = parent
  end
  items[i] = item
end

function Heap:pop()
  local items, less = self.items, self.less
  local least, size = items[1], #items - 1
  local item = table.remove(items)
  if size == 0 then return least end
  local i = 1
  while 2 * i <= size do
    local child = 2 * i
    if child < size and less(items[child + 1], items[child]) then child = child + 1 end
    if not less(items[child], item) then break end
    items[i] = items[child]
    i = child
  end
  items[i] = item
  return least
end

local function position(place) return floor(place / HEIGHT), place % HEIGHT end

local function ground(cave, x, y) return cave[y + 1]:sub(x + 1, x + 1) end

local function rocks_around(rock, x, y)
  local count = 0
  for j = y - 1, y + 1 do
    for i = x - 1, x + 1 do count = count + rock[j][i] end
  end
  return count
end

local function make_grid(fill)
  local grid = {}
  for y = 1, HEIGHT do
    grid[y] = {}
    for x = 1, WIDTH do grid[y][x] = fill(x, y) end
  end
  return grid
end

local function make_cave()
  local rock = make_grid(function() return below(100) < 44 and 1 or 0 end)
  for _ = 1, 3 do
    rock = make_grid(function(x, y)
      local border = x == 1 or y == 1 or x == WIDTH or y == HEIGHT
      return (border or rocks_around(rock, x, y) >= 5) and 1 or 0
    end)
  end
  local cave = make_grid(function(x, y) return rock[y][x] == 1 and "#" or pick(GROUNDS) end)
  for y, row in ipairs(cave) do cave[y] = table.concat(row) end
  return cave
end

local function neighbours(cave, place)
  local x, y = position(place)
  local open = {}
  for _, step in ipairs(STEPS) do
    local next_x, next_y = x + step[1], y + step[2]
    if ground(cave, next_x, next_y) ~= "#" then open[#open + 1] = next_x * HEIGHT + next_y end
  end
  return open
end

local function flood(cave, start, seen)
  local chamber, next = { start }, 1
  seen[start] = true
  while next <= #chamber do
    for _, place in ipairs(neighbours(cave, chamber[next])) do
      if not seen[place] then
        seen[place] = true
        chamber[#chamber + 1] = place
      end
    end
    next = next + 1
  end
  return chamber
end

local function find_chambers(cave)
  local chambers, seen = {}, {}
  for y = 0, HEIGHT - 1 do
    for x = 0, WIDTH - 1 do
      local place = x * HEIGHT + y
      if ground(cave, x, y) ~= "#" and not seen[place] then
        chambers[#chambers + 1] = flood(cave, place, seen)
      end
    end
  end
  return chambers
end

local function distance(a, b)
  local ax, ay = position(a)
  local bx, by = position(b)
  return abs(ax - bx) + abs(ay - by)
end

local function trace_back(came_from, goal)
  local back, path = { goal }, {}
  while came_from[back[#back]] do back[#back + 1] = came_from[back[#back]] end
  for i = #back, 1, -1 do path[#path + 1] = back[i] end
  return path
end

local function more_promising(a, b)
  if a.estimate ~= b.estimate then return a.estimate < b.estimate end
  if a.cost ~= b.cost then return a.cost < b.cost end
  return a.place < b.place
end

local function plan(cave, start, goal)
  local frontier = Heap.new(more_promising)
  local cheapest, came_from, expanded = { [start] = 0 }, {}, 0
  frontier:push({ estimate = distance(start, goal), cost = 0, place = start })
  while not frontier:is_empty() do
    local entry = frontier:pop()
    local cost, place = entry.cost, entry.place
    if place == goal then return trace_back(came_from, goal), cost, expanded end
    if cost <= cheapest[place] then
      expanded = expanded + 1
      for _, next in ipairs(neighbours(cave, place)) do
        local next_cost = cost + COSTS[ground(cave, position(next))]
        if next_cost < (cheapest[next] or math.huge) then
          cheapest[next] = next_cost
          came_from[next] = place
          local estimate = next_cost + distance(next, goal)
          frontier:push({ estimate = estimate, cost = next_cost, place = next })
        end
      end
    end
  end
  error("no route")
end

local cave = make_cave()
local chambers, largest = find_chambers(cave), {}
for _, chamber in ipairs(chambers) do
  if #chamber > #largest then largest = chamber end
end
print(string.format("%d chambers, the largest of %d places", #chambers, #largest))

local steps, total_cost, total_expanded, wet = 0, 0, 0, 0
for _ = 1, TRIPS do
  local path, cost, expanded = plan(cave, pick(largest), pick(largest))
  steps = steps + #path - 1
  total_cost = total_cost + cost
  total_expanded = total_expanded + expanded
  for i = 2, #path do
    if ground(cave, position(path[i])) == "~" then wet = wet + 1 end
  end
end
local form = "%d steps, %d of them wet, cost %d, %d places expanded"
print(form:format(steps, wet, total_cost, total_expanded))
