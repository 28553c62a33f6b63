local function map(items, f)
  local result = {}
  for i = 1, #items do result[i] = f(items[i]) end
  return result
end

local function filter(items, keep)
  local result, count = {}, 0
  for i = 1, #items do
    if keep(items[i]) then
      count = count + 1
      result[count] = items[i]
    end
  end
  return result
end

local function reduce(items, total, f)
  for i = 1, #items do total = f(total, items[i]) end
  return total
end

local function adder(amount)
  return function(x) return x + amount end
end

local function compose(f, g)
  return function(x) return g(f(x)) end
end

local function counter()
  local count = 0
  return function()
    count = count + 1
    return count
  end
end

local function pipeline(numbers, shift)
  local tick = counter()
  local transform = compose(adder(shift), function(x) return x * 3 % 1000 end)
  local kept = filter(map(numbers, transform), function(x) return x % 4 ~= 0 end)
  return reduce(kept, 0, function(total, x) return total + x + tick() end)
end

local function short_lived(count)
  local value = 0
  for i = 0, count - 1 do value = compose(adder(i), adder(1))(value) % 10007 end
  return value
end

local numbers = {}
for i = 1, 500 do numbers[i] = i - 1 end
local total = 0
for shift = 0, 7000 - 1 do total = total + pipeline(numbers, shift) + short_lived(100) end
print(string.format("%d", total))
