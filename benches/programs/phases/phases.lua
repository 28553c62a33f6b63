local function fold(items, start, combine)
  local total = start
  for i = 1, #items do total = combine(total, items[i]) end
  return total
end

local function add(a, b) return a + b end

local function rises(items)
  local count = 0
  for i = 2, #items do
    if items[i] > items[i - 1] then count = count + 1 end
  end
  return count
end

local function generate(make)
  local items = {}
  for i = 0, 999 do items[i + 1] = make(i * i % 1009) end
  return items
end

local function numeric_phase(items)
  local total, count = 0, 0
  for _ = 1, 10000 do
    total = fold(items, total % 1000, add)
    count = count + rises(items)
  end
  print(string.format("%.2f %d", total, count))
end

local function coin_phase(coins)
  local total = 0
  for _ = 1, 10000 do
    total = fold(coins, total % 1000, function(so_far, coin) return add(so_far, coin.value) end)
  end
  print(total)
end

numeric_phase(generate(function(n) return n end))
numeric_phase(generate(function(n) return n + 0.25 end))
numeric_phase(generate(function(n) return n % 3 == 0 and n or n / 4 end))
coin_phase(generate(function(n) return { value = n } end))
