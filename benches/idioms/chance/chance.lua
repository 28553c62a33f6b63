-- The numbers come from Lua's own generator.
local TRIALS = 4000000
local random, max = math.random, math.max

local function darts(throws)
  local hits = 0
  for _ = 1, throws do
    local x, y = random(), random()
    if x * x + y * y < 1.0 then hits = hits + 1 end
  end
  return 4 * hits / throws
end

local function draws_to_pass_one(trials)
  local draws = 0
  for _ = 1, trials do
    local total = 0.0
    while total < 1.0 do
      total = total + random()
      draws = draws + 1
    end
  end
  return draws / trials
end

local function better_of_two_dice(rolls)
  local total = 0
  for _ = 1, rolls do total = total + max(random(6), random(6)) end
  return total / rolls
end

math.randomseed(1)
local form = "%.1f %.1f %.1f"
print(form:format(darts(TRIALS), draws_to_pass_one(TRIALS), better_of_two_dice(TRIALS)))
