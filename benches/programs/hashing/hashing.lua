-- LuaJIT has a `bit` library where Lua 5.4 has operators, so each gets the form that suits it.
local fnv, one_at_a_time
if jit then
  local bxor, lshift, rshift, tobit = bit.bxor, bit.lshift, bit.rshift, bit.tobit

  function fnv(bytes, hash)
    hash = tobit(hash)
    for i = 1, #bytes do
      hash = bxor(hash, bytes[i])
      -- 16777619 is 2^24 + 403; the whole product would not fit in a double.
      hash = tobit(lshift(hash, 24) + hash * 403)
    end
    return hash % 2 ^ 32
  end

  function one_at_a_time(bytes, hash)
    hash = tobit(hash)
    for i = 1, #bytes do
      hash = tobit(hash + bytes[i])
      hash = tobit(hash + lshift(hash, 10))
      hash = bxor(hash, rshift(hash, 6))
    end
    return hash % 2 ^ 32
  end
else
  fnv, one_at_a_time = load([[
    local function fnv(bytes, hash)
      for i = 1, #bytes do hash = ((hash ~ bytes[i]) * 16777619) & 0xffffffff end
      return hash
    end

    local function one_at_a_time(bytes, hash)
      for i = 1, #bytes do
        hash = (hash + bytes[i]) & 0xffffffff
        hash = (hash + (hash << 10)) & 0xffffffff
        hash = hash ~ (hash >> 6)
      end
      return hash
    end

    return fnv, one_at_a_time
  ]])()
end

local bytes = {}
for i = 0, 10000 - 1 do bytes[i + 1] = (i * i + 7 * i) % 251 end
local first, second = 2166136261, 0
for _ = 1, 4000 do
  first = fnv(bytes, first)
  second = one_at_a_time(bytes, second)
end
print(string.format("%d %d", first, second))
