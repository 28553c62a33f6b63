local EQUALS, SEMICOLON, NEWLINE, ZERO, NINE = ("=;\n09"):byte(1, 5)

-- Appending to a Lua string copies it, so the parts are collected and joined.
local function build(count, offset)
  local parts, n = {}, 0
  for i = 0, count - 1 do
    n = n + 1
    parts[n] = string.format("item%d=%d;", i % 97, (i + offset) * 37 % 10000)
    if i % 8 == 7 then
      n = n + 1
      parts[n] = "\n"
    end
  end
  return table.concat(parts)
end

local function scan(text)
  local byte = string.byte
  local total, number, start = 0, 0, 1
  for i = 1, #text do
    local c = byte(text, i)
    if c == EQUALS then
      if text:sub(start, i - 1) == "item42" then total = total + 1000 end
      number = 0
    elseif c == SEMICOLON then
      total = total + number
      start = i + 1
    elseif c == NEWLINE then
      start = i + 1
    elseif c >= ZERO and c <= NINE then
      number = number * 10 + c - ZERO
    end
  end
  return total
end

local total, length = 0, 0
for offset = 0, 300 - 1 do
  local text = build(2000, offset)
  total = total + scan(text)
  length = length + #text:gsub("item", "x"):upper()
end
print(string.format("%d %d", total, length))
