local function matches(text, pattern)
  local found = {}
  for match in text:gmatch(pattern) do found[#found + 1] = match end
  return found
end

local TYPOS = 120
local VOCABULARY, SENTENCES = 6000, 12000
local LETTERS = matches("abcdefghijklmnopqrstuvwxyz", ".")
local ONSETS = matches("t s r l n m p b d k st tr ch sh pl gr", "%a+")
local RIMES = matches("a e i o u an er in on at es ay ow ill", "%a+")
local ENDINGS = { ". ", ". ", "? ", "!\n" }
local seed = 42

local function next_random()
  seed = seed * 48271 % 2147483647
  return seed
end

local function below(limit) return next_random() % limit end

local function fraction() return next_random() / 2147483647 end

local function pick(items) return items[below(#items) + 1] end

local function pick_skewed(items)
  local x = fraction()
  return items[math.floor(x * x * x * #items) + 1]
end

local function invent_word()
  local word = ""
  for _ = 0, below(3) do word = word .. pick(ONSETS) .. pick(RIMES) end
  return word
end

local function make_text(vocabulary)
  local parts = {}
  for _ = 1, SENTENCES do
    local first = pick_skewed(vocabulary)
    parts[#parts + 1] = first:sub(1, 1):upper() .. first:sub(2)
    for _ = 1, 3 + below(12) do
      parts[#parts + 1] = below(8) == 0 and ", " or " "
      parts[#parts + 1] = pick_skewed(vocabulary)
    end
    parts[#parts + 1] = pick(ENDINGS)
  end
  return table.concat(parts)
end

local function tally(words)
  local counts = {}
  for _, word in ipairs(words) do counts[word] = (counts[word] or 0) + 1 end
  return counts
end

local function describe(words, counts)
  local ranked, once, letter_count = {}, 0, 0
  for word, count in pairs(counts) do
    ranked[#ranked + 1] = word
    if count == 1 then once = once + 1 end
  end
  for _, word in ipairs(words) do letter_count = letter_count + #word end
  local form = "%d words, %d different, %d used once, %.3f letters each"
  print(form:format(#words, #ranked, once, letter_count / #words))
  table.sort(ranked, function(a, b) return counts[a] > counts[b] or counts[a] == counts[b] and a < b end)
  local top = {}
  for i = 1, 5 do top[i] = ranked[i] .. " " .. counts[ranked[i]] end
  print(table.concat(top, ", "))

  local anagrams, sets, largest = {}, 0, 0
  for word in pairs(counts) do
    local letters = matches(word, ".")
    table.sort(letters)
    local key = table.concat(letters)
    anagrams[key] = anagrams[key] or {}
    table.insert(anagrams[key], word)
  end
  for _, set in pairs(anagrams) do sets, largest = sets + 1, math.max(largest, #set) end
  print(string.format("%d sets of anagrams, the largest of %d", sets, largest))
end

local function edits(word)
  local results = {}
  for i = 0, #word do
    local left, right = word:sub(1, i), word:sub(i + 1)
    if #right > 0 then results[#results + 1] = left .. right:sub(2) end
    if #right > 1 then
      results[#results + 1] = left .. right:sub(2, 2) .. right:sub(1, 1) .. right:sub(3)
    end
    for _, letter in ipairs(LETTERS) do
      if #right > 0 then results[#results + 1] = left .. letter .. right:sub(2) end
      results[#results + 1] = left .. letter .. right
    end
  end
  return results
end

local function correct(word, counts)
  if counts[word] then return word end
  local known = {}
  local function keep_known(candidates)
    for _, candidate in ipairs(candidates) do
      if counts[candidate] then known[#known + 1] = candidate end
    end
  end
  local near = edits(word)
  keep_known(near)
  if #known == 0 then
    for _, edit in ipairs(near) do keep_known(edits(edit)) end
  end
  local best = known[1] or word
  for _, candidate in ipairs(known) do
    local lead = counts[candidate] - counts[best]
    if lead > 0 or lead == 0 and candidate > best then best = candidate end
  end
  return best
end

local function misspell(word)
  local typo = pick(edits(word))
  return below(8) == 0 and pick(edits(typo)) or typo
end

local vocabulary = {}
for i = 1, VOCABULARY do vocabulary[i] = invent_word() end
local words = matches(make_text(vocabulary):lower(), "%a+")
local counts = tally(words)
describe(words, counts)

local right = 0
for _ = 1, TYPOS do
  local word = pick(words)
  if correct(misspell(word), counts) == word then right = right + 1 end
end
print(string.format("%d of %d misspellings put right", right, TYPOS))
