local function escape(cr, ci, limit)
  local x, y = 0.0, 0.0
  for n = 0, limit - 1 do
    if x * x + y * y > 4 then return n end
    x, y = x * x - y * y + cr, 2 * x * y + ci
  end
  return limit
end

local function survey(size, limit)
  local inside, steps = 0, 0
  for row = 0, size - 1 do
    for column = 0, size - 1 do
      local n = escape(2.5 * column / size - 2, 2.5 * row / size - 1.25, limit)
      if n == limit then inside = inside + 1 end
      steps = steps + n
    end
  end
  print(string.format("%d %d", inside, steps))
end

survey(900, 200)
