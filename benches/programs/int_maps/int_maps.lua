local function count_keys(draws)
  local counts = {}
  local state = 1
  for _ = 1, draws do
    state = (state * 1021 + 12345) % 1048573
    local key = state % 50000 * 7919
    counts[key] = (counts[key] or 0) + 1
  end
  local size, squares = 0, 0
  for _, count in pairs(counts) do
    size = size + 1
    squares = squares + count * count
  end
  print(string.format("%d %d", size, squares))
end

local function repeats_in_window(draws, width)
  local seen, window = {}, {}
  for slot = 1, width do window[slot] = -1 end
  local state, repeats = 1, 0
  for i = 0, draws - 1 do
    state = (state * 1021 + 12345) % 1048573
    local key = state % 20000 * 7919
    if seen[key] then
      repeats = repeats + 1
    else
      local slot = i % width + 1
      if window[slot] >= 0 then seen[window[slot]] = nil end
      window[slot] = key
      seen[key] = i
    end
  end
  print(repeats)
end

count_keys(2000000)
repeats_in_window(1000000, 3000)
