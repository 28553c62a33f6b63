local function reverse_part(items, low, high)
  while low < high do
    items[low], items[high] = items[high], items[low]
    low = low + 1
    high = high - 1
  end
end

local function next_permutation(items, n)
  local i = n - 1
  while i >= 1 and items[i] > items[i + 1] do i = i - 1 end
  if i < 1 then return false end
  local j = n
  while items[j] < items[i] do j = j - 1 end
  items[i], items[j] = items[j], items[i]
  reverse_part(items, i + 1, n)
  return true
end

local function fannkuch(n)
  local order, stack = {}, {}
  for i = 1, n do order[i] = i end
  local total, most = 0, 0
  repeat
    for i = 1, n do stack[i] = order[i] end
    local flips = 0
    while stack[1] ~= 1 do
      reverse_part(stack, 1, stack[1])
      flips = flips + 1
    end
    total = total + flips
    if flips > most then most = flips end
  until not next_permutation(order, n)
  return total, most
end

for _ = 1, 5 do print(string.format("%d %d", fannkuch(9))) end
