local REQUIRED, PREFERRED, STRONG_DEFAULT, NORMAL, WEAKEST = 0, 1, 2, 3, 4
local floor, max = math.floor, math.max
local last_mark = 0

local function new_mark()
  last_mark = last_mark + 1
  return last_mark
end

local function push(items, item) items[#items + 1] = item end

local function pop(items)
  local item = items[#items]
  items[#items] = nil
  return item
end

-- A class starts as a copy of its parent, so a method is found in one step.
local function class(parent)
  local methods = {}
  for name, method in pairs(parent or {}) do methods[name] = method end
  methods.__index = methods
  return methods
end

local Variable = class()

function Variable.new(value)
  local fields = { value = value, constraints = {}, source = false, mark = 0, strength = WEAKEST, stay = true }
  return setmetatable(fields, Variable)
end

function Variable:push_consumers(todo)
  local constraints = self.constraints
  for i = 1, #constraints do
    local c = constraints[i]
    if c ~= self.source and c.output then push(todo, c) end
  end
end

local Constraint = class()

function Constraint:enforce()
  local mark = new_mark()
  local c = self
  while c do c = c:satisfy(mark) end
end

function Constraint:satisfy(mark)
  self:choose_output(mark)
  local output = self.output
  if not output then return false end
  local displaced = output.source
  if displaced then displaced.output = false end
  output.source = self
  local todo = { self }
  while #todo > 0 do
    local c = pop(todo)
    c:recalculate()
    c.output:push_consumers(todo)
  end
  output.mark = mark
  return displaced
end

local Stay = class(Constraint)

function Stay:new(variable, strength)
  local c = setmetatable({ strength = strength, output = false, variable = variable }, self)
  push(variable.constraints, c)
  c:enforce()
  return c
end

function Stay:choose_output(mark)
  local v = self.variable
  self.output = v.mark ~= mark and self.strength < v.strength and v
end

function Stay:is_edit() return false end
function Stay:is_ready() return true end
function Stay:execute() end

function Stay:recalculate()
  self.output.strength = self.strength
  self.output.stay = not self:is_edit()
end

local Edit = class(Stay)

function Edit:is_edit() return true end

function Edit:retract()
  local start = self.variable
  for i, c in ipairs(start.constraints) do
    if c == self then
      table.remove(start.constraints, i)
      break
    end
  end
  if not self.output then return end
  self.output = false
  start.source = false
  start.strength = WEAKEST
  start.stay = true
  local unsatisfied, todo = {}, { start }
  while #todo > 0 do
    local v = pop(todo)
    for i = 1, #v.constraints do
      local c = v.constraints[i]
      if not c.output then
        push(unsatisfied, c)
      elseif c ~= v.source then
        c:recalculate()
        push(todo, c.output)
      end
    end
  end
  for strength = REQUIRED, WEAKEST - 1 do
    for _, c in ipairs(unsatisfied) do
      if c.strength == strength and not c.output then c:enforce() end
    end
  end
end

local Equal = class(Constraint)

function Equal.new(a, b, strength)
  setmetatable({ strength = strength, output = false, a = a, b = b, input = false }, Equal):connect()
end

function Equal:connect()
  push(self.a.constraints, self)
  push(self.b.constraints, self)
  self:enforce()
end

function Equal:choose_output(mark)
  local a, b = self.a, self.b
  local backward = b.mark == mark or (a.mark ~= mark and a.strength > b.strength)
  local target = backward and a or b
  if target.mark ~= mark and self.strength < target.strength then
    self.output = target
    self.input = backward and b or a
    self.input.mark = mark
  else
    self.output = false
  end
end

function Equal:is_ready(mark)
  return self.input.mark == mark or self.input.stay or not self.input.source
end

function Equal:recalculate()
  self.output.strength = max(self.strength, self.input.strength)
  self.output.stay = self.input.stay
  if self.output.stay then self:execute() end
end

function Equal:execute() self.output.value = self.input.value end

local Scale = class(Equal)

function Scale.new(a, b, factor, offset, strength)
  local fields = { strength = strength, output = false, a = a, b = b, input = false, factor = factor, offset = offset }
  setmetatable(fields, Scale):connect()
end

function Scale:execute()
  if self.output == self.b then self.b.value = self.a.value * self.factor + self.offset
  else self.a.value = floor((self.b.value - self.offset) / self.factor) end
end

local function make_plan(edit)
  local mark = new_mark()
  local plan, todo = {}, { edit }
  while #todo > 0 do
    local c = pop(todo)
    if c.output.mark ~= mark and c:is_ready(mark) then
      push(plan, c)
      c.output.mark = mark
      c.output:push_consumers(todo)
    end
  end
  return plan
end

local function drag(variable, watched, count)
  local edit = Edit:new(variable, PREFERRED)
  local plan = make_plan(edit)
  local total = 0
  for value = 0, count - 1 do
    variable.value = value
    for i = 1, #plan do plan[i]:execute() end
    total = total + watched.value
  end
  edit:retract()
  return total
end

local function chain(length)
  local first = Variable.new(0)
  local last = first
  for _ = 1, length do
    local following = Variable.new(0)
    Equal.new(last, following, REQUIRED)
    last = following
  end
  Stay:new(last, STRONG_DEFAULT)
  return drag(first, last, 100)
end

local function fan(width)
  local hub = Variable.new(1)
  Stay:new(hub, NORMAL)
  local tips = {}
  for i = 1, width do
    tips[i] = Variable.new(0)
    Scale.new(hub, tips[i], i, 1000, REQUIRED)
  end
  return drag(hub, tips[width], 10) + drag(tips[1], tips[width], 10)
end

local chains, fans = 0, 0
for _ = 1, 800 do
  chains = chains + chain(100)
  fans = fans + fan(100)
end
print(string.format("%d %d", chains, fans))
