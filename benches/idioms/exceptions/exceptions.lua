-- Arithmetic on a missing price raises an error, but dividing by zero does not, so that is checked.
local ROUNDS = 2000
local CATALOGUE = { rod = 120, reel = 75, line = 9, fly = 2, net = 30 }
local NAMES = { "rod", "reel", "line", "fly", "net" }
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

local function make_order()
  local product = below(40) == 0 and "boat" or NAMES[below(5) + 1]
  return { product = product, quantity = 1 + below(55), payments = below(40) }
end

local function check_quantity(quantity)
  if quantity > 50 then error({ excess = quantity - 50 }) end
  return quantity
end

local function instalment(order)
  local price = check_quantity(order.quantity) * CATALOGUE[order.product]
  if order.payments == 0 then error("division by zero") end
  return math.floor(price / order.payments)
end

local orders = {}
for i = 1, 2000 do orders[i] = make_order() end
local income, excess, broken = 0, 0, 0
for round = 0, ROUNDS - 1 do
  for _, order in ipairs(orders) do
    local ok, result = pcall(instalment, order)
    if ok then
      income = income + result
    elseif type(result) == "table" then
      excess = excess + result.excess
    else
      broken = broken + 1
    end
  end
  orders[round % 2000 + 1] = make_order()
end
print(string.format("%d %d %d", income, excess, broken))
