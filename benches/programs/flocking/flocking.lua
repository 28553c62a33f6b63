local STEPS = 180
local FISH, PIKE = 600, 4
local SIZE, SIGHT, PERSONAL_SPACE = 600.0, 25.0, 8.0
-- Lua has no tuples to use as keys, so a square is the number column * STRIDE + row.
local STRIDE = 32
local floor, sqrt = math.floor, math.sqrt
local seed = 42

local function next_random()
  seed = seed * 48271 % 2147483647
  return seed
end

local function fraction() return next_random() / 2147483647 end

local ZERO = { 0.0, 0.0 }

local function add(a, b) return { a[1] + b[1], a[2] + b[2] } end

local function subtract(a, b) return { a[1] - b[1], a[2] - b[2] } end

local function scale(v, factor) return { v[1] * factor, v[2] * factor } end

local function length(v) return sqrt(v[1] * v[1] + v[2] * v[2]) end

local function limit(v, most)
  local size = length(v)
  return size > most and scale(v, most / size) or v
end

local function spawn(class)
  local position = { fraction() * SIZE, fraction() * SIZE }
  local velocity = { fraction() * 4 - 2, fraction() * 4 - 2 }
  return setmetatable({ position = position, velocity = velocity }, class)
end

local function swim(self, force)
  self.velocity = limit(add(self.velocity, force), self:top_speed())
  local moved = add(self.position, self.velocity)
  self.position = { moved[1] % SIZE, moved[2] % SIZE }
end

local Fish = { swim = swim }
Fish.__index = Fish

function Fish:top_speed() return 3.0 end

function Fish:is_hunter() return false end

function Fish:steer(neighbours)
  local centre, heading, away, friends = ZERO, ZERO, ZERO, 0
  for _, neighbour in ipairs(neighbours) do
    local other, offset, distance = neighbour[1], neighbour[2], neighbour[3]
    if other:is_hunter() or distance < PERSONAL_SPACE then
      local urgency = other:is_hunter() and 2.0 or 0.4
      away = subtract(away, scale(offset, urgency / (distance + 0.1)))
    else
      centre = add(centre, offset)
      heading = add(heading, subtract(other.velocity, self.velocity))
      friends = friends + 1
    end
  end
  if friends == 0 then return away end
  local together = add(scale(centre, 0.01), scale(heading, 0.1))
  return add(away, scale(together, 1 / friends))
end

local Pike = { swim = swim, bites = 0 }
Pike.__index = Pike

function Pike:top_speed() return 3.5 end

function Pike:is_hunter() return true end

function Pike:steer(neighbours)
  local chase, nearest = ZERO, SIGHT
  for _, neighbour in ipairs(neighbours) do
    local other, offset, distance = neighbour[1], neighbour[2], neighbour[3]
    if distance < nearest and not other:is_hunter() then chase, nearest = offset, distance end
  end
  if nearest < 5 then self.bites = self.bites + 1 end
  return limit(chase, 0.5)
end

local function square_of(swimmer)
  return floor(swimmer.position[1] / SIGHT) * STRIDE + floor(swimmer.position[2] / SIGHT)
end

local function sort_into_squares(swimmers)
  local squares = {}
  for _, swimmer in ipairs(swimmers) do
    local square = square_of(swimmer)
    squares[square] = squares[square] or {}
    table.insert(squares[square], swimmer)
  end
  return squares
end

local NOBODY = {}

local function neighbours_of(swimmer, squares)
  local square, found = square_of(swimmer), {}
  for dx = -1, 1 do
    for dy = -1, 1 do
      for _, other in ipairs(squares[square + dx * STRIDE + dy] or NOBODY) do
        if other ~= swimmer then
          local offset = subtract(other.position, swimmer.position)
          local distance = length(offset)
          if distance < SIGHT then found[#found + 1] = { other, offset, distance } end
        end
      end
    end
  end
  return found
end

local swimmers = {}
for i = 1, FISH + PIKE do swimmers[i] = spawn(i <= FISH and Fish or Pike) end
for step = 1, STEPS do
  local squares, forces = sort_into_squares(swimmers), {}
  for i, swimmer in ipairs(swimmers) do forces[i] = swimmer:steer(neighbours_of(swimmer, squares)) end
  for i, swimmer in ipairs(swimmers) do swimmer:swim(forces[i]) end
  if step % floor(STEPS / 4) == 0 then
    local drift, bites, used = ZERO, 0, 0
    for i = 1, FISH do drift = add(drift, swimmers[i].velocity) end
    for i = FISH + 1, FISH + PIKE do bites = bites + swimmers[i].bites end
    for _ in pairs(squares) do used = used + 1 end
    local form = "step %d: %d squares, drift %.6f, %d bites"
    print(form:format(step, used, length(drift) / FISH, bites))
  end
end
