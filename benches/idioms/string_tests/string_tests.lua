-- LuaJIT does not compile patterns, so the classes of characters are ranges of ASCII bytes.
local ROUNDS = 350
local FOLDERS = { "/api/v1/", "/api/v2/", "/static/", "/admin/", "/blog/2024/", "/" }
local STEMS = { "index", "users", "logo", "42", "my page", "../secret", "report7", "search?q=fly" }
local ENDINGS = { "", ".html", ".png", ".css", ".json" }
local METHODS = { "GET", "GET", "GET", "POST", "HEAD" }
local SLASH, DOT = ("/."):byte(1, 2)
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

local function pick(items) return items[below(#items) + 1] end
local function starts_with(text, part) return text:sub(1, #part) == part end
local function ends_with(text, part) return text:sub(-#part) == part end
local function contains(text, part) return text:find(part, 1, true) ~= nil end
local function is_alpha(code) return (code >= 97 and code <= 122) or (code >= 65 and code <= 90) end
local function is_digit(code) return code >= 48 and code <= 57 end
local function is_space(code) return code == 32 or (code >= 9 and code <= 13) end

local function kind_of(method, path)
  if contains(path, "..") then return 0 end
  if starts_with(path, "/api/") then return method == "POST" and 1 or 2 end
  if ends_with(path, ".png") or ends_with(path, ".css") then return 3 end
  if starts_with(path, "/admin") and method ~= "HEAD" then return 4 end
  if path == "/index.html" or contains(path, "?") then return 5 end
  return 6
end

local function oddness(path)
  local score = 0
  for i = 1, #path do
    local code = path:byte(i)
    if not (is_alpha(code) or is_digit(code) or code == SLASH or code == DOT) then
      score = score + (is_space(code) and 10 or 1)
    end
  end
  return score
end

local requests = {}
for i = 1, 5000 do
  requests[i] = { method = pick(METHODS), path = pick(FOLDERS) .. pick(STEMS) .. pick(ENDINGS) }
end
local counts, odd = { 0, 0, 0, 0, 0, 0, 0 }, 0
for round = 0, ROUNDS - 1 do
  for _, request in ipairs(requests) do
    local kind = kind_of(request.method, request.path)
    counts[kind + 1] = counts[kind + 1] + 1
    if kind == round % 7 or kind == 1 then odd = odd + oddness(request.path) end
  end
end
print(table.concat(counts, " ") .. " " .. odd)
