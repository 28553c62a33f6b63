local floor = math.floor

local function power_mod(base, exponent, modulus)
  local result = 1
  while exponent > 0 do
    if exponent % 2 == 1 then result = result * base % modulus end
    base = base * base % modulus
    exponent = floor(exponent / 2)
  end
  return result
end

local function passes(n, witness)
  local odd, halvings = n - 1, 0
  while odd % 2 == 0 do
    odd = floor(odd / 2)
    halvings = halvings + 1
  end
  local x = power_mod(witness, odd, n)
  if x == 1 then return true end
  for _ = 1, halvings do
    if x == n - 1 then return true end
    x = x * x % n
  end
  return false
end

local count, checksum = 0, 0
for n = 50000001, 51000000, 2 do
  if passes(n, 2) and passes(n, 7) and passes(n, 61) then
    count = count + 1
    checksum = (checksum * 31 + n) % 1000000007
  end
end
print(string.format("%d %d", count, checksum))
