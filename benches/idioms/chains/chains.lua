-- Lua has no map, filter or reduce, so they are written out.
local ROUNDS = 2000
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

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

local function revenue(orders, region)
  local regional = filter(orders, function(order) return order.region == region end)
  local amounts = map(regional, function(order) return order.quantity * order.price end)
  return reduce(amounts, 0.0, function(total, amount) return total + amount end)
end

local function loose_items(orders, box)
  local remainders = map(orders, function(order) return order.quantity % box end)
  local loose = filter(remainders, function(left) return left > 0 end)
  return reduce(loose, 0, function(total, left) return total + left end)
end

local function dearest_within(orders, budget)
  local prices = map(orders, function(order) return order.price * 1.25 end)
  local affordable = filter(prices, function(price) return price <= budget end)
  return reduce(affordable, 0.0, function(best, price) return math.max(best, price) end)
end

local orders = {}
for i = 1, 2000 do
  orders[i] = { region = below(8), quantity = 1 + below(40), price = below(10000) / 100 }
end
local earned, loose, spent = 0.0, 0, 0.0
for round = 0, ROUNDS - 1 do
  earned = earned + revenue(orders, round % 8)
  loose = loose + loose_items(orders, 2 + round % 11)
  spent = spent + dearest_within(orders, 20 + round % 100)
end
print(string.format("%d %d %d", math.floor(earned), loose, math.floor(spent)))
