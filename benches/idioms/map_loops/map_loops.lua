-- `pairs` does the work of items, keys and values. Products count from 1, as Lua's lists do.
local DAYS = 1200
local PRODUCTS = 600
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

local function make_stock()
  local stock = {}
  local first = 1 + below(5)
  for product = first, PRODUCTS, 2 + below(4) do stock[product] = below(50) end
  return stock
end

local function worth(stock, prices)
  local total = 0
  for product, count in pairs(stock) do total = total + count * prices[product] end
  return total
end

local function running_low(stock)
  local low = 0
  for _, count in pairs(stock) do
    if count < 10 then low = low + 1 end
  end
  return low
end

local function shared(stock, other)
  local both = 0
  for product in pairs(stock) do
    if other[product] then both = both + 1 end
  end
  return both
end

local prices, warehouses = {}, {}
for i = 1, PRODUCTS do prices[i] = 1 + below(90) end
for i = 1, 20 do warehouses[i] = make_stock() end
local value, low, overlap = 0, 0, 0
for day = 0, DAYS - 1 do
  for product = 1 + day % 7, PRODUCTS, 7 do prices[product] = prices[product] + 2 end
  for product = PRODUCTS - day % 4, 1, -4 do prices[product] = prices[product] - 1 end
  for _, stock in ipairs(warehouses) do
    value = value + worth(stock, prices)
    low = low + running_low(stock)
    overlap = overlap + shared(stock, warehouses[1 + day % 20])
  end
  warehouses[1 + day % 20] = make_stock()
end
print(string.format("%d %d %d", value, low, overlap))
