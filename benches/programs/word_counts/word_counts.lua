local SYLLABLES = { "ka", "lo", "mi", "ren", "tu", "sha", "vo", "ne", "dri", "po", "el", "ast" }
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

local function make_line()
  local words = {}
  for i = 1, 12 do
    local word = ""
    for _ = 0, below(2) do word = word .. SYLLABLES[below(12) + 1] end
    words[i] = word
  end
  return table.concat(words, " ")
end

local function report(counts)
  local size, most, letters = 0, 0, 0
  for key, count in pairs(counts) do
    size = size + 1
    most = math.max(most, count)
    letters = letters + #key * count
  end
  print(string.format("%d %d %d", size, most, letters))
end

local words, word_pairs = {}, {}
for _ = 1, 60000 do
  local previous = "start"
  for word in make_line():gmatch("[^ ]+") do
    words[word] = (words[word] or 0) + 1
    local pair = previous .. " " .. word
    word_pairs[pair] = (word_pairs[pair] or 0) + 1
    previous = word
  end
end
report(words)
report(word_pairs)
