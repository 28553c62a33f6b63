-- Lua has no big integers, so this twin brings its own: non-negative numbers as lists of limbs
-- in base 10^7, lowest first, which keeps every intermediate exact in a double.
local BASE, BASE_DIGITS = 10000000, 7
local floor = math.floor

local function trim(a)
  local n = #a
  while n > 0 and a[n] == 0 do
    a[n] = nil
    n = n - 1
  end
  return a
end

-- Adds `sign * b` to `a`, in place. The result must fit in as many limbs as `a` has.
local function accumulate(a, b, sign)
  local carry = 0
  for i = 1, #a do
    local limb = a[i] + sign * (b[i] or 0) + carry
    carry = floor(limb / BASE)
    a[i] = limb - carry * BASE
  end
  return trim(a)
end

-- Multiplies in place by a factor below BASE.
local function scale_by(a, factor)
  local carry = 0
  for i = 1, #a do
    local limb = a[i] * factor + carry
    carry = floor(limb / BASE)
    a[i] = limb - carry * BASE
  end
  if carry > 0 then a[#a + 1] = carry end
  return a
end

-- Writes `a / divisor` to `quotient`, which may be `a`.
local function divide(a, divisor, quotient)
  for i = #quotient + 1, #a do quotient[i] = 0 end
  for i = #quotient, #a + 1, -1 do quotient[i] = nil end
  local rest = 0
  for i = #a, 1, -1 do
    local limb = rest * BASE + a[i]
    local digit = floor(limb / divisor)
    quotient[i] = digit
    rest = limb - digit * divisor
  end
  return trim(quotient)
end

local function multiply(a, b)
  local product = {}
  for i = 1, #a + #b do product[i] = 0 end
  for i = 1, #a do
    local carry = 0
    for j = 1, #b do
      local limb = product[i + j - 1] + a[i] * b[j] + carry
      carry = floor(limb / BASE)
      product[i + j - 1] = limb - carry * BASE
    end
    product[i + #b] = carry
  end
  return trim(product)
end

local function power_of_ten(exponent)
  local limbs = {}
  for i = 1, floor(exponent / BASE_DIGITS) do limbs[i] = 0 end
  limbs[#limbs + 1] = floor(10 ^ (exponent % BASE_DIGITS))
  return limbs
end

local function to_string(a)
  local parts = { string.format("%d", a[#a]) }
  for i = #a - 1, 1, -1 do parts[#parts + 1] = string.format("%07d", a[i]) end
  return table.concat(parts)
end

local function scaled_arctan(x, scale)
  local power, total, term = divide(scale, x, {}), divide(scale, x, {}), {}
  local k = 1
  while #power > 0 do
    divide(power, x * x, power)
    divide(power, 2 * k + 1, term)
    accumulate(total, term, k % 2 == 1 and -1 or 1)
    k = k + 1
  end
  return total
end

local function factorial(n)
  local product = { 1 }
  for i = 2, n do scale_by(product, i) end
  return product
end

local function report(number)
  local digits = to_string(number)
  local total = 0
  for i = 1, #digits do total = total + digits:byte(i) - 48 end
  print(string.format("%s %d %d", digits:sub(1, 20), #digits, total))
end

local scale = power_of_ten(14000)
report(accumulate(scale_by(scaled_arctan(5, scale), 16), scale_by(scaled_arctan(239, scale), 4), -1))
local product = factorial(5000)
report(multiply(product, product))
