local ROUNDS = 18
local DIGITS = "123456789"
local PUZZLES = {
  "..3.2.6..9..3.5..1..18.64....81.29..7.......8..67.82....26.95..8..2.3..9..5.1.3..",
  "4.....8.5.3..........7......2.....6.....8.4......1.......6.3.7.5..2.....1.4......",
  "85...24..72......9..4.........1.7..23.5...9...4...........8..7..17..........36.4.",
  "..53.....8......2..7..1.5..4....53...1..7...6..32...8..6.5....9..4....3......97..",
  "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..",
}
local guesses = 0
local seed = 42

local function next_random()
  seed = seed * 48271 % 2147483647
  return seed
end

local function below(limit) return next_random() % limit end

local function shuffled(items)
  local result = {}
  for i = 1, #items do result[i] = items[i] end
  for i = #result, 2, -1 do
    local j = below(i) + 1
    result[i], result[j] = result[j], result[i]
  end
  return result
end

local UNITS_OF, PEERS = {}, {}
for cell = 1, 81 do UNITS_OF[cell], PEERS[cell] = {}, {} end
for i = 0, 8 do
  local corner = math.floor(i / 3) * 27 + i % 3 * 3
  local row, column, box = {}, {}, {}
  for j = 0, 8 do
    row[j + 1] = i * 9 + j + 1
    column[j + 1] = j * 9 + i + 1
    box[j + 1] = corner + math.floor(j / 3) * 9 + j % 3 + 1
  end
  for _, unit in ipairs({ row, column, box }) do
    for _, cell in ipairs(unit) do table.insert(UNITS_OF[cell], unit) end
  end
end
for cell = 1, 81 do
  local seen = { [cell] = true }
  for _, unit in ipairs(UNITS_OF[cell]) do
    for _, other in ipairs(unit) do
      if not seen[other] then table.insert(PEERS[cell], other) end
      seen[other] = true
    end
  end
end

local function without(digits, digit)
  local at = digits:find(digit, 1, true)
  return at and digits:sub(1, at - 1) .. digits:sub(at + 1) or digits
end

local eliminate

local function assign(grid, cell, digit)
  local others = without(grid[cell], digit)
  for i = 1, #others do
    if not eliminate(grid, cell, others:sub(i, i)) then return false end
  end
  return true
end

function eliminate(grid, cell, digit)
  if not grid[cell]:find(digit, 1, true) then return true end
  local left = without(grid[cell], digit)
  grid[cell] = left
  if left == "" then return false end
  if #left == 1 then
    for _, peer in ipairs(PEERS[cell]) do
      if not eliminate(grid, peer, left) then return false end
    end
  end
  for _, unit in ipairs(UNITS_OF[cell]) do
    local places = {}
    for _, place in ipairs(unit) do
      if grid[place]:find(digit, 1, true) then places[#places + 1] = place end
    end
    if #places == 0 then return false end
    if #places == 1 and not assign(grid, places[1], digit) then return false end
  end
  return true
end

local function search(grid)
  local best, fewest = nil, 10
  for cell, candidates in ipairs(grid) do
    if #candidates > 1 and #candidates < fewest then best, fewest = cell, #candidates end
  end
  if not best then return grid end
  for i = 1, fewest do
    guesses = guesses + 1
    local attempt = {}
    for cell = 1, 81 do attempt[cell] = grid[cell] end
    local solution = assign(attempt, best, grid[best]:sub(i, i)) and search(attempt)
    if solution then return solution end
  end
  return nil
end

local function solve(puzzle)
  local grid = {}
  for cell = 1, 81 do grid[cell] = DIGITS end
  for cell = 1, 81 do
    local given = puzzle:sub(cell, cell)
    if given ~= "." and not assign(grid, cell, given) then return nil end
  end
  return search(grid)
end

local function shuffled_lines()
  local lines = {}
  for _, band in ipairs(shuffled({ 0, 3, 6 })) do
    for _, line in ipairs(shuffled({ 0, 1, 2 })) do lines[#lines + 1] = band + line end
  end
  return lines
end

local function disguise(puzzle)
  local names = shuffled({ "1", "2", "3", "4", "5", "6", "7", "8", "9" })
  local rows = shuffled_lines()
  local columns = shuffled_lines()
  local result = {}
  for _, row in ipairs(rows) do
    for _, column in ipairs(columns) do
      local given = puzzle:sub(row * 9 + column + 1, row * 9 + column + 1)
      result[#result + 1] = given == "." and given or names[tonumber(given)]
    end
  end
  return table.concat(result)
end

for number, puzzle in ipairs(PUZZLES) do
  local corners, solution = 0, ""
  guesses = 0
  for _ = 1, ROUNDS do
    solution = table.concat(solve(disguise(puzzle)))
    corners = corners + tonumber(solution:sub(1, 3))
  end
  local form = "puzzle %d: %d guesses, corners %d, last row %s"
  print(form:format(number, guesses, corners, solution:sub(-9)))
end
