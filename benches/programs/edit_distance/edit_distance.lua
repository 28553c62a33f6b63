local min = math.min
local state = 1

local function random_sequence(length)
  local items = {}
  for i = 1, length do
    state = state * 16807 % 2147483647
    items[i] = state % 4
  end
  return items
end

local function distance(a, b)
  local grid = {}
  for i = 0, #a do
    local row = { [0] = i }
    for j = 1, #b do row[j] = 0 end
    grid[i] = row
  end
  for j = 0, #b do grid[0][j] = j end
  for i = 1, #a do
    for j = 1, #b do
      local cost = a[i] == b[j] and 0 or 1
      grid[i][j] = min(grid[i - 1][j] + 1, grid[i][j - 1] + 1, grid[i - 1][j - 1] + cost)
    end
  end
  return grid[#a][#b]
end

local total = 0
for _ = 1, 100 do total = total + distance(random_sequence(400), random_sequence(380)) end
print(total)
