local function build(depth)
  if depth == 0 then return {} end
  return { build(depth - 1), build(depth - 1) }
end

local function count(tree)
  if tree[1] == nil then return 1 end
  return 1 + count(tree[1]) + count(tree[2])
end

local max_depth = 16
local lasting = build(max_depth)
for depth = 4, max_depth, 4 do
  local nodes = 0
  for _ = 1, 2 ^ (max_depth - depth + 3) do nodes = nodes + count(build(depth)) end
  print(string.format("%d %d", depth, nodes))
end
print(count(lasting))
