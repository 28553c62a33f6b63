local function falses(n)
  local flags = {}
  for i = 1, n do flags[i] = false end
  return flags
end

local function place(row, n, columns, rising, falling)
  if row == n then return 1 end
  local count = 0
  for column = 1, n do
    local up = row + column
    local down = row - column + n + 1
    if not columns[column] and not rising[up] and not falling[down] then
      columns[column] = true
      rising[up] = true
      falling[down] = true
      count = count + place(row + 1, n, columns, rising, falling)
      columns[column] = false
      rising[up] = false
      falling[down] = false
    end
  end
  return count
end

for n = 8, 12 do
  print(string.format("%d %d", n, place(0, n, falses(n), falses(2 * n), falses(2 * n))))
end
