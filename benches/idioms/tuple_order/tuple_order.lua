-- Lua cannot order tables by itself, so `less` is written out for triples.
local JOBS = 450000
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

local function less(a, b)
  if a[1] ~= b[1] then return a[1] < b[1] end
  if a[2] ~= b[2] then return a[2] < b[2] end
  return a[3] < b[3]
end

local function push(heap, item)
  local i = #heap + 1
  while i > 1 do
    local parent = math.floor(i / 2)
    if not less(item, heap[parent]) then break end
    heap[i] = heap[parent]
    i = parent
  end
  heap[i] = item
end

local function pop(heap)
  local least, size = heap[1], #heap - 1
  local item = table.remove(heap)
  if size == 0 then return least end
  local i = 1
  while 2 * i <= size do
    local child = 2 * i
    if child < size and less(heap[child + 1], heap[child]) then child = child + 1 end
    if not less(heap[child], item) then break end
    heap[i] = heap[child]
    i = child
  end
  heap[i] = item
  return least
end

local function least_of(items)
  local least = items[1]
  for i = 2, #items do
    if less(items[i], least) then least = items[i] end
  end
  return least
end

local waiting, machines = {}, {}
for index = 0, 5 do machines[index + 1] = { 1000, 0, index } end
local late, checksum = 0, 0
for id = 0, JOBS - 1 do
  push(waiting, { id + below(2000), 1 + below(11), id })
  if #waiting >= 1000 then
    local job, machine = pop(waiting), least_of(machines)
    local finish, index = machine[1] + job[2], machine[3]
    machines[index + 1] = { finish, machine[2] + 1, index }
    if finish > job[1] then late = late + 1 end
    checksum = (checksum * 31 + job[3] + index) % 1000003
  end
end
print(string.format("%d %d", late, checksum))
