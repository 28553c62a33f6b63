local ROUNDS = 300
local sqrt, abs, floor = math.sqrt, math.abs, math.floor

local function curve(x) return sqrt(x) / (1.0 + x * x) end

local function refine(a, b, fa, fm, fb, whole, tolerance, depth)
  local m = (a + b) / 2.0
  local fl, fr = curve((a + m) / 2.0), curve((m + b) / 2.0)
  local left = (m - a) / 6.0 * (fa + 4.0 * fl + fm)
  local right = (b - m) / 6.0 * (fm + 4.0 * fr + fb)
  if depth == 0 or abs(left + right - whole) <= 15.0 * tolerance then return left + right end
  return refine(a, m, fa, fl, fm, left, tolerance / 2.0, depth - 1)
    + refine(m, b, fm, fr, fb, right, tolerance / 2.0, depth - 1)
end

local function integrate(a, b)
  local fa, fm, fb = curve(a), curve((a + b) / 2.0), curve(b)
  return refine(a, b, fa, fm, fb, (b - a) / 6.0 * (fa + 4.0 * fm + fb), 1e-13, 30)
end

local function power(base, exponent)
  if exponent == 0 then return 1.0 end
  local half = power(base, floor(exponent / 2))
  if exponent % 2 == 0 then return half * half end
  return half * half * base
end

local function tak(x, y, z)
  if y >= x then return z end
  return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y))
end

local area, growth, taks = 0.0, 0.0, 0
for round = 0, ROUNDS - 1 do
  area = area + integrate(0.0, 1.5 + round / 10)
  for days = 0, 2000 - 1 do growth = growth + power(1.0 + round / 1e6, days) end
  taks = taks + tak(18 + round % 2, 12, 6)
end
print(string.format("%.6f %.3f %d", area, growth, taks))
