-- Lua has no tuple keys. Packing both coordinates into one number is its fastest stand-in.
local SIDE, ORIGIN = 10000, 5000

local function pack(x, y) return (x + ORIGIN) * SIDE + y + ORIGIN end
local function unpack(cell) return math.floor(cell / SIDE) - ORIGIN, cell % SIDE - ORIGIN end

local function step(alive)
  local neighbours = {}
  for key in pairs(alive) do
    local x, y = unpack(key)
    for dx = -1, 1 do
      for dy = -1, 1 do
        if dx ~= 0 or dy ~= 0 then
          local cell = pack(x + dx, y + dy)
          neighbours[cell] = (neighbours[cell] or 0) + 1
        end
      end
    end
  end
  local survivors = {}
  for cell, count in pairs(neighbours) do
    if count == 3 or (count == 2 and alive[cell]) then survivors[cell] = true end
  end
  return survivors
end

local alive = {}
for _, cell in ipairs({ { 1, 0 }, { 3, 1 }, { 0, 2 }, { 1, 2 }, { 4, 2 }, { 5, 2 }, { 6, 2 } }) do
  alive[pack(cell[1], cell[2])] = true
end
for _ = 1, 1200 do alive = step(alive) end
local size, spread = 0, 0
for cell in pairs(alive) do
  local x, y = unpack(cell)
  size = size + 1
  spread = spread + math.abs(x) + math.abs(y)
end
print(string.format("%d %d", size, spread))
