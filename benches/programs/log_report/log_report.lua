local LINES = 32000
local VISIT_GAP = 1800
local METHODS = { "GET", "GET", "GET", "GET", "POST", "PUT" }
local STATUSES = { 200, 200, 200, 200, 200, 200, 304, 302, 404, 500 }
local PAGES = { "/", "/search", "/items/", "/Items/", "/cart", "/users/", "/login", "/help", "/orders/" }
local floor, format = math.floor, string.format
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

local function make_line(second)
  local visitor = below(3000)
  local path = pick_skewed(PAGES)
  if path ~= "/" and path:sub(-1) == "/" then path = path .. below(5000) end
  if path == "/search" then path = path .. "?q=fly&page=" .. below(9) end
  local time = format("%02d:%02d:%02d", floor(second / 3600), floor(second / 60) % 60, second % 60)
  local request = format("%s %s %d", pick(METHODS), path, pick(STATUSES))
  local size = below(100) == 0 and "-" or below(50000)
  local delay = 5 + below(40) * below(40)
  local form = "10.0.%d.%d [%s] %s %s %dms"
  local line = format(form, floor(visitor / 256), visitor % 256, time, request, size, delay)
  return below(100) == 0 and line:sub(1, 20) or line
end

local function split(text, separator)
  local parts, start = {}, 1
  while true do
    local at = text:find(separator, start, true)
    if not at then break end
    parts[#parts + 1] = text:sub(start, at - 1)
    start = at + 1
  end
  parts[#parts + 1] = text:sub(start)
  return parts
end

local function to_int(text) return tonumber(text) or error("not a number") end

local function general_form(path)
  local query = path:find("?", 1, true)
  if query then path = path:sub(1, query - 1) end
  local parts = split(path:lower(), "/")
  for i, part in ipairs(parts) do
    if part:find("^%d+$") then parts[i] = ":id" end
  end
  return table.concat(parts, "/")
end

local function parse_request(line)
  local fields = split(line, " ")
  if #fields ~= 7 then error("short line") end
  local time = split(fields[2]:sub(2, -2), ":")
  return {
    address = fields[1],
    second = to_int(time[1]) * 3600 + to_int(time[2]) * 60 + to_int(time[3]),
    page = fields[3] .. " " .. general_form(fields[4]),
    status = to_int(fields[5]),
    size = to_int(fields[6]),
    delay = to_int(fields[7]:sub(1, -3)),
  }
end

local function group_by(requests, key_of)
  local groups = {}
  for _, request in ipairs(requests) do
    local key = key_of(request)
    if not groups[key] then groups[key] = {} end
    table.insert(groups[key], request)
  end
  return groups
end

local function ranked_keys(map, weigh)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = key end
  table.sort(keys, function(a, b)
    local difference = weigh(map[a]) - weigh(map[b])
    return difference > 0 or difference == 0 and a < b
  end)
  return keys
end

local function percentile(sorted, percent) return sorted[floor(#sorted * percent / 100) + 1] end

local function report_pages(requests)
  local pages = group_by(requests, function(request) return request.page end)
  for rank, page in ipairs(ranked_keys(pages, function(hits) return #hits end)) do
    local hits, delays, failed, bytes = pages[page], {}, 0, 0
    for i, hit in ipairs(hits) do
      delays[i] = hit.delay
      if hit.status >= 400 then failed = failed + 1 end
      bytes = bytes + hit.size
    end
    table.sort(delays)
    local spread = format("%5d%6d", percentile(delays, 50), percentile(delays, 99))
    if rank % 4 == 1 then
      local form = "%-18s%7d%6.1f%%%9d kB%s"
      print(format(form, page, #hits, failed / #hits * 100, floor(bytes / 1024), spread))
    end
  end
end

local function split_into_visits(requests)
  local visits = { { requests[1] } }
  for i = 2, #requests do
    if requests[i].second - requests[i - 1].second > VISIT_GAP then visits[#visits + 1] = {} end
    table.insert(visits[#visits], requests[i])
  end
  return visits
end

local function report_visits(requests)
  local count, longest, moves = 0, 0, {}
  for _, own in pairs(group_by(requests, function(request) return request.address end)) do
    for _, visit in ipairs(split_into_visits(own)) do
      count = count + 1
      longest = math.max(longest, visit[#visit].second - visit[1].second)
      for i = 2, #visit do
        local move = visit[i - 1].page .. " -> " .. visit[i].page
        moves[move] = (moves[move] or 0) + 1
      end
    end
  end
  print(format("%d visits, the longest of %d s", count, longest))
  local ranked = ranked_keys(moves, function(times) return times end)
  for i = 1, 3 do print(format("%7d %s", moves[ranked[i]], ranked[i])) end
end

local lines = {}
for i = 0, LINES - 1 do lines[i + 1] = make_line(floor(i * 86400 / LINES)) end
local log = table.concat(lines, "\n")
local requests, damaged = {}, 0
for _, line in ipairs(split(log, "\n")) do
  local ok, request = pcall(parse_request, line)
  if ok then requests[#requests + 1] = request else damaged = damaged + 1 end
end
print(format("%d requests, %d damaged lines", #requests, damaged))
report_pages(requests)
report_visits(requests)
