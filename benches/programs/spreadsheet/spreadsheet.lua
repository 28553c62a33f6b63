local SHEETS = 6
local ROWS, EDITS = 200, 4
local COLUMNS = { "A", "B", "C", "D", "E", "F", "G", "H", "I", "J" }
local PRECEDENCE = { ["<"] = 1, [">"] = 1, ["+"] = 2, ["-"] = 2, ["*"] = 3, ["/"] = 3 }
local SPACE, POINT, ZERO, NINE, A, Z = (" .09AZ"):byte(1, 6)
local seed = 42

local function next_random()
  seed = seed * 48271 % 2147483647
  return seed
end

local function below(limit) return next_random() % limit end

local function pick(items) return items[below(#items) + 1] end

local function is_digit(byte) return byte >= ZERO and byte <= NINE end

local function is_alpha(byte) return byte >= A and byte <= Z end

local function tokenize(text)
  local tokens, i = {}, 1
  while i <= #text do
    local start, byte = i, text:byte(i)
    i = i + 1
    if is_digit(byte) then
      while i <= #text and (is_digit(text:byte(i)) or text:byte(i) == POINT) do i = i + 1 end
      tokens[#tokens + 1] = { "number", text:sub(start, i - 1) }
    elseif is_alpha(byte) then
      while i <= #text and (is_alpha(text:byte(i)) or is_digit(text:byte(i))) do i = i + 1 end
      tokens[#tokens + 1] = { "name", text:sub(start, i - 1) }
    elseif byte ~= SPACE then
      local letter = text:sub(start, start)
      tokens[#tokens + 1] = { letter, letter }
    end
  end
  tokens[#tokens + 1] = { "end", "" }
  return tokens
end

local Parser = {}
Parser.__index = Parser

function Parser:peek() return self.tokens[self.position][1] end

function Parser:accept(kind)
  if self:peek() ~= kind then return false end
  self.position = self.position + 1
  return true
end

function Parser:expect(kind)
  if not self:accept(kind) then error("#SYNTAX", 0) end
  return self.tokens[self.position - 1][2]
end

function Parser:expression(tighter_than)
  local left = self:operand()
  while (PRECEDENCE[self:peek()] or 0) > tighter_than do
    local operator = self:expect(self:peek())
    left = { "binary", operator, left, (self:expression(PRECEDENCE[operator])) }
  end
  return left
end

function Parser:operand()
  if self:peek() == "number" then return { "number", tonumber(self:expect("number")) + 0.0 } end
  if self:accept("-") then return { "negate", (self:operand()) } end
  if self:accept("(") then
    local inner = self:expression(0)
    self:expect(")")
    return inner
  end
  local name = self:expect("name")
  if self:accept(":") then return { "range", name, (self:expect("name")) } end
  if not self:accept("(") then return { "cell", name } end
  local arguments = { (self:expression(0)) }
  while self:accept(",") do arguments[#arguments + 1] = self:expression(0) end
  self:expect(")")
  return { "call", name, arguments }
end

local function parse(text)
  local parser = setmetatable({ tokens = tokenize(text), position = 1 }, Parser)
  local tree = parser:expression(0)
  parser:expect("end")
  return tree
end

local function cells_between(first, last)
  local names = {}
  for row = tonumber(first:sub(2)), tonumber(last:sub(2)) do
    for column = first:byte(), last:byte() do names[#names + 1] = string.char(column) .. row end
  end
  return names
end

local function apply(operator, a, b)
  if operator == "+" then return a + b end
  if operator == "-" then return a - b end
  if operator == "*" then return a * b end
  if operator == "<" then return a < b and 1 or 0 end
  if operator == ">" then return a > b and 1 or 0 end
  if b == 0 then error("#DIV/0", 0) end
  return a / b
end

local Sheet = {}
Sheet.__index = Sheet

function Sheet.new() return setmetatable({ trees = {}, values = {} }, Sheet) end

function Sheet:set(name, text)
  local ok, result = pcall(parse, text)
  self.trees[name] = ok and result or { "error", result }
end

function Sheet:value(name)
  if not self.values[name] then
    self.values[name] = "#CYCLE"
    local _, result = pcall(self.evaluate, self, self.trees[name] or { "error", "#REF" })
    self.values[name] = result
  end
  return self.values[name]
end

function Sheet:evaluate(tree)
  local tag = tree[1]
  if tag == "number" then return tree[2] end
  if tag == "negate" then return -self:evaluate(tree[2]) end
  if tag == "call" then return self:call(tree[2], tree[3]) end
  if tag == "binary" then return apply(tree[2], self:evaluate(tree[3]), self:evaluate(tree[4])) end
  local value = tag == "cell" and self:value(tree[2]) or tree[2]
  if type(value) == "string" then error(value, 0) end
  return value
end

function Sheet:call(name, arguments)
  if name == "IF" then
    return self:evaluate(self:evaluate(arguments[1]) ~= 0 and arguments[2] or arguments[3])
  end
  local numbers = {}
  for _, cell in ipairs(cells_between(arguments[1][2], arguments[1][3])) do
    local value = self:value(cell)
    if type(value) == "number" then numbers[#numbers + 1] = value end
  end
  if #numbers == 0 then error("#EMPTY", 0) end
  local result = numbers[1]
  if name == "AVERAGE" then
    for i = 2, #numbers do result = result + numbers[i] end
    return result / #numbers
  end
  local extreme = name == "MIN" and math.min or math.max
  for i = 2, #numbers do result = extreme(result, numbers[i]) end
  return result
end

local function random_formula(row, depth)
  local kind = below(row == 1 and 1 or depth == 0 and 3 or 8)
  if kind == 0 then return below(100) .. "." .. below(10) end
  if kind < 3 then return pick(COLUMNS) .. 1 + below(row - 1) end
  if kind == 3 then
    local name, left = pick({ "MIN", "MAX", "AVERAGE" }), below(8) + 1
    local top = math.max(1, row - 4)
    return string.format("%s(%s%d:%s%d)", name, COLUMNS[left], top, COLUMNS[left + 2], row - 1)
  end
  local a, b = random_formula(row, depth - 1), random_formula(row, depth - 1)
  if kind == 4 then return string.format("IF(%s > 20, %s, -1.5)", a, b) end
  if kind == 5 then return string.format("%s / (%s * 0.01 + 1)", a, b) end
  return string.format("(%s %s %s) * 0.5", a, pick({ "+", "-" }), b)
end

local function random_entry(name, row)
  local text = random_formula(row, 3)
  local slip = below(400)
  return slip < 4 and text .. ({ " +", " / 0", " + Z9", " + " .. name })[slip + 1] or text
end

local total, errors = 0, {}
local names = cells_between("A1", "J" .. ROWS)
for _ = 1, SHEETS do
  local sheet = Sheet.new()
  for _, name in ipairs(names) do sheet:set(name, random_entry(name, tonumber(name:sub(2)))) end
  for _ = 1, EDITS do
    sheet:set(pick(COLUMNS) .. "1", tostring(below(100)))
    sheet.values = {}
    for _, name in ipairs(names) do
      local value = sheet:value(name)
      if type(value) == "string" then
        errors[value] = (errors[value] or 0) + 1
      else
        total = total + value
      end
    end
  end
end
print(string.format("total %.3f", total))
local kinds = {}
for kind in pairs(errors) do kinds[#kinds + 1] = kind end
table.sort(kinds)
for _, kind in ipairs(kinds) do print(string.format("%-8s%6d", kind, errors[kind])) end
