local REGIONS = { "north", "south", "east", "west" }
local state = 1

local function below(limit)
  state = state * 75 % 65537
  return state % limit
end

local function make_order(id)
  local region = REGIONS[1 + below(4)]
  local units = below(20)
  local price = below(500)
  return { id = id, region = region, units = units, price = price, rush = below(2) == 0 }
end

local north, prices = 0, 0
for _ = 1, 12 do
  local orders, totals = {}, {}
  for id = 1, 100000 do orders[id] = make_order(id - 1) end
  for _, order in ipairs(orders) do
    if order.units > 3 then
      totals[order.region] = (totals[order.region] or 0) + order.units * order.price
    end
  end
  for _, order in ipairs(orders) do
    if order.rush then order.price = order.price + 5 end
  end
  north = north + totals.north
  for _, order in ipairs(orders) do prices = prices + order.price end
end
print(string.format("%.0f %.0f", north, prices))
