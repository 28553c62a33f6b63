local GAMES = 6
local DEPTH = 5
local COLUMNS, ROWS = 7, 6
local CENTRE_FIRST = { 4, 3, 5, 2, 6, 1, 7 }
local DIRECTIONS = { { 1, 0 }, { 0, 1 }, { 1, 1 }, { 1, -1 } }
local LINE_SCORES = { [0] = 0, 1, 5, 25 }
local WIN = 100000
local seed = 42

local function next_random()
  seed = seed * 48271 % 2147483647
  return seed
end

local function below(limit) return next_random() % limit end

local function pick(items) return items[below(#items) + 1] end

local function is_inside(column, row)
  return column >= 1 and column <= COLUMNS and row >= 1 and row <= ROWS
end

local LINES = {}
for column = 1, COLUMNS do
  for row = 1, ROWS do
    for _, direction in ipairs(DIRECTIONS) do
      local dx, dy = direction[1], direction[2]
      if is_inside(column + 3 * dx, row + 3 * dy) then
        local line = {}
        for i = 0, 3 do line[i + 1] = { column + i * dx, row + i * dy } end
        LINES[#LINES + 1] = line
      end
    end
  end
end

local function opponent(player) return player == "X" and "O" or "X" end

local Board = {}
Board.__index = Board

function Board.new()
  local cells, heights = {}, {}
  for column = 1, COLUMNS do
    cells[column], heights[column] = {}, 0
    for row = 1, ROWS do cells[column][row] = "." end
  end
  return setmetatable({ cells = cells, heights = heights, history = {} }, Board)
end

function Board:moves()
  local moves = {}
  for _, column in ipairs(CENTRE_FIRST) do
    if self.heights[column] < ROWS then moves[#moves + 1] = column end
  end
  return moves
end

function Board:play(column, player)
  self.heights[column] = self.heights[column] + 1
  self.cells[column][self.heights[column]] = player
  self.history[#self.history + 1] = column
end

function Board:undo()
  local column = table.remove(self.history)
  self.cells[column][self.heights[column]] = "."
  self.heights[column] = self.heights[column] - 1
end

function Board:run_length(column, row, dx, dy)
  local player, length = self.cells[column][row], 0
  local x, y = column + dx, row + dy
  while is_inside(x, y) and self.cells[x][y] == player do
    length = length + 1
    x, y = x + dx, y + dy
  end
  return length
end

function Board:last_move_won()
  local column = self.history[#self.history]
  local row = self.heights[column]
  for _, direction in ipairs(DIRECTIONS) do
    local dx, dy = direction[1], direction[2]
    if self:run_length(column, row, dx, dy) + self:run_length(column, row, -dx, -dy) >= 3 then
      return true
    end
  end
  return false
end

function Board:score(player)
  local total = 0
  for i = 1, #LINES do
    local line, mine, theirs = LINES[i], 0, 0
    for j = 1, #line do
      local cell = self.cells[line[j][1]][line[j][2]]
      if cell == player then
        mine = mine + 1
      elseif cell ~= "." then
        theirs = theirs + 1
      end
    end
    if theirs == 0 then
      total = total + LINE_SCORES[mine]
    elseif mine == 0 then
      total = total - LINE_SCORES[theirs]
    end
  end
  return total
end

local positions = 0

local function search(board, player, depth, alpha, beta)
  positions = positions + 1
  if board:last_move_won() then return -WIN - depth end
  if depth == 0 then return board:score(player) end
  local moves = board:moves()
  if #moves == 0 then return 0 end
  local best = moves[1]
  for _, column in ipairs(moves) do
    board:play(column, player)
    local reply = search(board, opponent(player), depth - 1, -beta, -alpha)
    board:undo()
    if -reply > alpha then alpha, best = -reply, column end
    if alpha >= beta then break end
  end
  return alpha, best
end

local function play_game()
  local board, player = Board.new(), "X"
  while #board:moves() > 0 do
    local column = #board.history < 4 and pick(board:moves())
      or select(2, search(board, player, DEPTH, -2 * WIN, 2 * WIN))
    board:play(column, player)
    if board:last_move_won() then return player, board.history end
    player = opponent(player)
  end
  return "nobody", board.history
end

for game = 1, GAMES do
  local winner, history = play_game()
  for i, column in ipairs(history) do history[i] = column - 1 end
  print(string.format("game %d: %s wins after %s", game, winner, table.concat(history)))
end
print(string.format("%d positions", positions))
