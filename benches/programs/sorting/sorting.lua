local floor = math.floor

local function random_numbers(count)
  local numbers = {}
  local state = 1
  for i = 1, count do
    state = (state * 1021 + 12345) % 1048573
    numbers[i] = state
  end
  return numbers
end

local function quicksort(items, low, high)
  if low >= high then return end
  local pivot = items[floor((low + high) / 2)]
  local i, j = low, high
  while i <= j do
    while items[i] < pivot do i = i + 1 end
    while items[j] > pivot do j = j - 1 end
    if i <= j then
      items[i], items[j] = items[j], items[i]
      i = i + 1
      j = j - 1
    end
  end
  quicksort(items, low, j)
  quicksort(items, i, high)
end

local function checksum(numbers)
  local total = 0
  for i = 1, #numbers do total = (total * 31 + numbers[i]) % 1000003 end
  return total
end

local numbers = random_numbers(500000)
quicksort(numbers, 1, #numbers)
print(checksum(numbers))

local players, scores = {}, {}
for i, score in ipairs(random_numbers(60000)) do players[i] = { score = score } end
table.sort(players, function(a, b) return a.score < b.score end)
for i, player in ipairs(players) do scores[i] = player.score end
print(checksum(scores))
