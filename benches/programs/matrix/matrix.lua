local function make_matrix(n, shift)
  local rows = {}
  for i = 0, n - 1 do
    local row = {}
    for j = 0, n - 1 do row[j + 1] = ((i * j + shift) % 17 + 0.5) / (8 * n) end
    rows[i + 1] = row
  end
  return rows
end

local function multiply(a, b, n)
  local product = {}
  for i = 1, n do
    local row = {}
    for j = 1, n do
      local total = 0.0
      for k = 1, n do total = total + a[i][k] * b[k][j] end
      row[j] = total
    end
    product[i] = row
  end
  return product
end

local n = 160
local factor = make_matrix(n, 3)
local power = make_matrix(n, 5)
for _ = 1, 24 do power = multiply(power, factor, n) end
local trace = 0.0
for i = 1, n do trace = trace + power[i][i] end
print(string.format("%.9f", trace))
