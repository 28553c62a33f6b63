local ROUNDS = 45
local LETTERS = 12
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

-- A Lua table holds no nil, so the children start as an empty table.
local function new_node() return { children = {}, words_below = 0 } end

local function make_word()
  local word = {}
  for i = 1, 3 + below(5) do word[i] = below(LETTERS) + 1 end
  return word
end

local function insert(root, word)
  local node = root
  for i = 1, #word do
    local letter = word[i]
    if not node.children[letter] then node.children[letter] = new_node() end
    node = node.children[letter]
    node.words_below = node.words_below + 1
  end
end

local function completions(root, prefix)
  local node = root
  for i = 1, #prefix do
    node = node.children[prefix[i]]
    if not node then return 0 end
  end
  return node.words_below
end

local function count_nodes(node)
  local count = 1
  for _, child in pairs(node.children) do count = count + count_nodes(child) end
  return count
end

local queries = {}
for i = 1, 20000 do queries[i] = make_word() end
local nodes, found = 0, 0
for _ = 1, ROUNDS do
  local root = new_node()
  for _ = 1, 5000 do insert(root, make_word()) end
  for _, query in ipairs(queries) do found = found + completions(root, query) end
  nodes = nodes + count_nodes(root)
end
print(string.format("%d %d", nodes, found))
