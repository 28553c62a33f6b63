local DOCUMENTS = 12
local SENTENCES = 2000
local SHORTEST, LONGEST, TRIES = 3, 40, 8
local DISTANCE_BITS = 13
local WINDOW = 2 ^ DISTANCE_BITS
local END = 256
local VOCABULARY = [[the of and a to in river water trout stone fly line current bank morning light
  under over cast rise shadow pool willow gravel cold quick silver upstream waiting slowly
  heron bridge meadow evening against through feather patient spring winter]]
local WORDS = {}
for word in VOCABULARY:gmatch("%a+") do WORDS[#WORDS + 1] = word end
local seed = 42

local function next_random()
  seed = seed * 48271 % 2147483647
  return seed
end

local function below(limit) return next_random() % limit end

local function fraction() return next_random() / 2147483647 end

local function pick_skewed(items)
  local x = fraction()
  return items[math.floor(x * x * x * #items) + 1]
end

-- LuaJIT has a `bit` library where Lua 5.4 has operators.
local bit = bit or load([[return {
  band = function(a, b) return a & b end,
  lshift = function(a, b) return a << b end,
  rshift = function(a, b) return a >> b end,
}]])()
local band, lshift, rshift = bit.band, bit.lshift, bit.rshift

local Writer = {}
Writer.__index = Writer

function Writer.new() return setmetatable({ bytes = {}, pending = 0, count = 0 }, Writer) end

function Writer:put(value, width)
  self.pending = lshift(self.pending, width) + value
  self.count = self.count + width
  while self.count >= 8 do
    self.count = self.count - 8
    self.bytes[#self.bytes + 1] = rshift(self.pending, self.count)
    self.pending = band(self.pending, lshift(1, self.count) - 1)
  end
end

function Writer:finish()
  if self.count > 0 then self:put(0, 8 - self.count) end
  return self.bytes
end

local Reader = {}
Reader.__index = Reader

function Reader.new(bytes) return setmetatable({ bytes = bytes, position = 0 }, Reader) end

function Reader:bit()
  local position = self.position
  self.position = position + 1
  return band(rshift(self.bytes[rshift(position, 3) + 1], 7 - band(position, 7)), 1)
end

function Reader:take(width)
  local value = 0
  for _ = 1, width do value = value * 2 + self:bit() end
  return value
end

local function make_document()
  local sentences = {}
  for i = 1, SENTENCES do
    local words = {}
    for j = 1, 4 + below(9) do words[j] = pick_skewed(WORDS) end
    local sentence = table.concat(words, " ")
    sentences[i] = sentence:sub(1, 1):upper() .. sentence:sub(2) .. " (" .. below(1000) .. ")."
  end
  return table.concat(sentences, " ")
end

local function longest_match(text, at, earlier)
  local best_length, best_distance = 0, 0
  local limit = math.min(LONGEST, #text - at + 1)
  for i = math.max(1, #earlier - TRIES + 1), #earlier do
    local start = earlier[i]
    if at - start < WINDOW then
      local length = 0
      while length < limit and text:byte(start + length) == text:byte(at + length) do
        length = length + 1
      end
      if length >= best_length then best_length, best_distance = length, at - start end
    end
  end
  return best_length, best_distance
end

local function find_tokens(text)
  local tokens, places, at = {}, {}, 1
  while at <= #text do
    local length, distance = longest_match(text, at, places[text:sub(at, at + SHORTEST - 1)] or {})
    if length >= SHORTEST then
      tokens[#tokens + 1] = { END + length, distance }
    else
      tokens[#tokens + 1] = { text:byte(at), 0 }
      length = 1
    end
    for i = at, at + length - 1 do
      local key = text:sub(i, i + SHORTEST - 1)
      local earlier = places[key]
      if earlier then earlier[#earlier + 1] = i else places[key] = { i } end
    end
    at = at + length
  end
  tokens[#tokens + 1] = { END, 0 }
  return tokens
end

local function build_tree(tokens)
  local counts, forest = {}, {}
  for _, token in ipairs(tokens) do counts[token[1]] = (counts[token[1]] or 0) + 1 end
  for symbol, count in pairs(counts) do forest[#forest + 1] = { tree = symbol, weight = count } end
  table.sort(forest, function(a, b)
    if a.weight ~= b.weight then return a.weight > b.weight end
    return a.tree < b.tree
  end)
  while #forest > 1 do
    local left = table.remove(forest)
    local right = table.remove(forest)
    local weight, at = left.weight + right.weight, #forest
    while at > 0 and forest[at].weight < weight do at = at - 1 end
    table.insert(forest, at + 1, { tree = { left.tree, right.tree }, weight = weight })
  end
  return forest[1].tree
end

local function write_tree(out, tree, code, width, codes)
  if type(tree) == "number" then
    out:put(1, 1)
    out:put(tree, 9)
    codes[tree] = { code, width }
    return
  end
  out:put(0, 1)
  for i, branch in ipairs(tree) do write_tree(out, branch, code * 2 + i - 1, width + 1, codes) end
end

local function read_tree(source)
  if source:bit() == 1 then return source:take(9) end
  local left = read_tree(source)
  return { left, (read_tree(source)) }
end

local function compress(text)
  local tokens, out, codes = find_tokens(text), Writer.new(), {}
  write_tree(out, build_tree(tokens), 0, 0, codes)
  for _, token in ipairs(tokens) do
    local code = codes[token[1]]
    out:put(code[1], code[2])
    if token[1] > END then out:put(token[2], DISTANCE_BITS) end
  end
  return out:finish()
end

local function expand(bytes)
  local source = Reader.new(bytes)
  local tree, letters, count = read_tree(source), {}, 0
  while true do
    local symbol = tree
    while type(symbol) == "table" do symbol = symbol[source:bit() + 1] end
    if symbol == END then return table.concat(letters) end
    if symbol < END then
      count = count + 1
      letters[count] = string.char(symbol)
    else
      local distance = source:take(DISTANCE_BITS)
      for i = count + 1, count + symbol - END do letters[i] = letters[i - distance] end
      count = count + symbol - END
    end
  end
end

local before, after, checksum = 0, 0, 0
for _ = 1, DOCUMENTS do
  local text = make_document()
  local packed = compress(text)
  assert(expand(packed) == text, "the text did not come back")
  before, after = before + #text, after + #packed
  for _, byte in ipairs(packed) do checksum = (checksum * 31 + byte) % 1000003 end
end
local form = "%d bytes became %d (%.1f%%), checksum %d"
print(form:format(before, after, after / before * 100, checksum))
