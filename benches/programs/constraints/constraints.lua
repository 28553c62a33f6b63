local MODULUS = 1000003
local abs, floor = math.abs, math.floor

-- A class starts as a copy of its parent, so a method is found in one step.
local function class(parent)
  local methods = {}
  for name, method in pairs(parent or {}) do methods[name] = method end
  methods.__index = methods
  function methods.new(...)
    local object = setmetatable({}, methods)
    object:init(...)
    return object
  end
  return methods
end

local OrderedCollection = class()

function OrderedCollection:init()
  self.items = {}
  self.first = 1
  self.top = 0
end

function OrderedCollection:size() return self.top - self.first + 1 end
function OrderedCollection:is_empty() return self:size() == 0 end
function OrderedCollection:at(index) return self.items[self.first + index] end
function OrderedCollection:last() return self:at(self:size() - 1) end

function OrderedCollection:add(item)
  self.top = self.top + 1
  self.items[self.top] = item
end

-- The items stay where they are, so that a queue takes constant time.
function OrderedCollection:remove_first()
  local item = self:at(0)
  self.first = self.first + 1
  return item
end

function OrderedCollection:remove(item)
  for i = self.first, self.top do
    if self.items[i] == item then
      table.remove(self.items, i)
      self.top = self.top - 1
      return
    end
  end
end

function OrderedCollection:for_each(action)
  for i = self.first, self.top do action(self.items[i]) end
end

function OrderedCollection:select(test)
  local chosen = OrderedCollection.new()
  self:for_each(function(item)
    if test(item) then chosen:add(item) end
  end)
  return chosen
end

function OrderedCollection:fold(start, combine)
  local result = start
  self:for_each(function(item) result = combine(result, item) end)
  return result
end

local function collection_of(item)
  local collection = OrderedCollection.new()
  collection:add(item)
  return collection
end

local Strength = class()

function Strength:init(name, rank)
  self.name = name
  self.rank = rank
end

function Strength:is_stronger(other) return self.rank < other.rank end
function Strength:weaker_of(other) return self:is_stronger(other) and other or self end

-- From the strongest to the weakest.
local STRENGTHS = OrderedCollection.new()

local function define_strength(name)
  local strength = Strength.new(name, STRENGTHS:size())
  STRENGTHS:add(strength)
  return strength
end

local REQUIRED = define_strength("required")
local PREFERRED = define_strength("preferred")
local STRONG = define_strength("strong")
local NORMAL = define_strength("normal")
local WEAK = define_strength("weak")
local WEAKEST = define_strength("weakest")

local Variable = class()

function Variable:init(value)
  self.value = value
  self.constraints = OrderedCollection.new()
  self.source = false
  self.mark = 0
  -- A constraint must be stronger than this to take the variable over.
  self.walk_strength = WEAKEST
  self.is_constant = true
end

function Variable:attach(constraint) self.constraints:add(constraint) end

function Variable:detach(constraint)
  self.constraints:remove(constraint)
  if self.source == constraint then self.source = false end
end

function Variable:release()
  self.source = false
  self.walk_strength = WEAKEST
  self.is_constant = true
end

function Variable:is_known(mark) return self.mark == mark or self.is_constant or not self.source end
function Variable:yields_to(strength, mark) return self.mark ~= mark and strength:is_stronger(self.walk_strength) end

function Variable:for_each_consumer(action)
  self.constraints:for_each(function(constraint)
    if constraint ~= self.source and constraint:is_satisfied() then action(constraint) end
  end)
end

local Constraint = class()

function Constraint:init(strength) self.strength = strength end
function Constraint:is_edit() return false end
function Constraint:attach() self:for_each_variable(function(variable) variable:attach(self) end) end

function Constraint:detach()
  self:for_each_variable(function(variable) variable:detach(self) end)
  self:unsatisfy()
end

function Constraint:mark_inputs(mark) self:for_each_input(function(variable) variable.mark = mark end) end

function Constraint:inputs_are_known(mark)
  local known = true
  self:for_each_input(function(variable)
    if not variable:is_known(mark) then known = false end
  end)
  return known
end

-- A constant output is computed now, so that no plan need hold it.
function Constraint:recalculate()
  local output = self:output()
  output.walk_strength = self:output_strength()
  output.is_constant = not self:is_edit()
  self:for_each_input(function(variable)
    if not variable.is_constant then output.is_constant = false end
  end)
  if output.is_constant then self:execute() end
end

local UnaryConstraint = class(Constraint)

function UnaryConstraint:init(variable, strength)
  Constraint.init(self, strength)
  self.variable = variable
  self.satisfied = false
end

function UnaryConstraint:is_satisfied() return self.satisfied end
function UnaryConstraint:unsatisfy() self.satisfied = false end
function UnaryConstraint:choose_method(mark) self.satisfied = self.variable:yields_to(self.strength, mark) end
function UnaryConstraint:output() return self.variable end
function UnaryConstraint:output_strength() return self.strength end
function UnaryConstraint:for_each_variable(action) action(self.variable) end
function UnaryConstraint:for_each_input() end

local StayConstraint = class(UnaryConstraint)

function StayConstraint:execute() end

local EditConstraint = class(UnaryConstraint)

function EditConstraint:init(variable, strength)
  UnaryConstraint.init(self, variable, strength)
  self.wanted = variable.value
end

function EditConstraint:is_edit() return true end
function EditConstraint:execute() self.variable.value = self.wanted end

local IDLE, FORWARD, BACKWARD = 0, 1, 2

local BinaryConstraint = class(Constraint)

function BinaryConstraint:init(left, right, strength)
  Constraint.init(self, strength)
  self.left = left
  self.right = right
  self.direction = IDLE
end

function BinaryConstraint:is_satisfied() return self.direction ~= IDLE end
function BinaryConstraint:unsatisfy() self.direction = IDLE end

-- It writes to the side that is held less firmly.
function BinaryConstraint:choose_method(mark)
  local may_go_forward = self.right:yields_to(self.strength, mark)
  local may_go_backward = self.left:yields_to(self.strength, mark)
  local right_is_firmer = self.right.walk_strength:is_stronger(self.left.walk_strength)
  if may_go_backward and (right_is_firmer or not may_go_forward) then
    self.direction = BACKWARD
  else
    self.direction = may_go_forward and FORWARD or IDLE
  end
end

function BinaryConstraint:input() return self.direction == FORWARD and self.left or self.right end
function BinaryConstraint:output() return self.direction == FORWARD and self.right or self.left end
function BinaryConstraint:output_strength() return self.strength:weaker_of(self:input().walk_strength) end

function BinaryConstraint:for_each_variable(action)
  action(self.left)
  action(self.right)
end

function BinaryConstraint:for_each_input(action) action(self:input()) end

local EqualityConstraint = class(BinaryConstraint)

function EqualityConstraint:execute() self:output().value = self:input().value end

-- Keeps right equal to left * scale + offset. It never writes to the scale or the offset.
local ScaleConstraint = class(BinaryConstraint)

function ScaleConstraint:init(left, scale, offset, right, strength)
  BinaryConstraint.init(self, left, right, strength)
  self.scale = scale
  self.offset = offset
end

function ScaleConstraint:for_each_variable(action)
  BinaryConstraint.for_each_variable(self, action)
  action(self.scale)
  action(self.offset)
end

function ScaleConstraint:for_each_input(action)
  BinaryConstraint.for_each_input(self, action)
  action(self.scale)
  action(self.offset)
end

function ScaleConstraint:execute()
  if self.direction == FORWARD then
    self.right.value = self.left.value * self.scale.value + self.offset.value
  else
    self.left.value = floor((self.right.value - self.offset.value) / self.scale.value)
  end
end

local Plan = class()

function Plan:init() self.steps = OrderedCollection.new() end
function Plan:append(constraint) self.steps:add(constraint) end
function Plan:size() return self.steps:size() end
function Plan:execute() self.steps:for_each(function(constraint) constraint:execute() end) end

local Planner = class()

function Planner:init()
  self.last_mark = 0
  self.displacements = 0
  self.planned_steps = 0
end

function Planner:new_mark()
  self.last_mark = self.last_mark + 1
  return self.last_mark
end

function Planner:add(constraint)
  constraint:attach()
  self:enforce(constraint)
  return constraint
end

function Planner:remove(constraint)
  if not constraint:is_satisfied() then
    constraint:detach()
    return
  end
  local output = constraint:output()
  constraint:detach()
  local waiting = self:release_downstream(output)
  -- The strongest go first, so that few are displaced again.
  STRENGTHS:for_each(function(strength)
    waiting:for_each(function(candidate)
      if candidate.strength == strength and not candidate:is_satisfied() then self:enforce(candidate) end
    end)
  end)
end

function Planner:enforce(constraint)
  local mark = self:new_mark()
  while constraint do constraint = self:satisfy(constraint, mark) end
end

-- Gives the constraint that this one displaced.
function Planner:satisfy(constraint, mark)
  constraint:choose_method(mark)
  if not constraint:is_satisfied() then
    if constraint.strength == REQUIRED then error("a required constraint cannot be satisfied") end
    return false
  end
  constraint:mark_inputs(mark)
  local output = constraint:output()
  local displaced = output.source
  if displaced then
    displaced:unsatisfy()
    self.displacements = self.displacements + 1
  end
  output.source = constraint
  self:propagate(constraint, mark)
  output.mark = mark
  return displaced
end

function Planner:propagate(start, mark)
  local todo = collection_of(start)
  while not todo:is_empty() do
    local constraint = todo:remove_first()
    if constraint:output().mark == mark then error("the constraints form a cycle") end
    constraint:recalculate()
    constraint:output():for_each_consumer(function(consumer) todo:add(consumer) end)
  end
end

-- Gives the unsatisfied constraints that may now have a chance.
function Planner:release_downstream(start)
  start:release()
  local waiting = OrderedCollection.new()
  local todo = collection_of(start)
  while not todo:is_empty() do
    local variable = todo:remove_first()
    variable.constraints:for_each(function(constraint)
      if not constraint:is_satisfied() then waiting:add(constraint) end
    end)
    variable:for_each_consumer(function(consumer)
      consumer:recalculate()
      todo:add(consumer:output())
    end)
  end
  return waiting
end

function Planner:plan_for(constraints)
  local mark = self:new_mark()
  local plan = Plan.new()
  local todo = constraints:select(function(constraint) return constraint:is_edit() and constraint:is_satisfied() end)
  while not todo:is_empty() do
    local constraint = todo:remove_first()
    local output = constraint:output()
    if output.mark ~= mark and constraint:inputs_are_known(mark) then
      plan:append(constraint)
      output.mark = mark
      output:for_each_consumer(function(consumer) todo:add(consumer) end)
    end
  end
  self.planned_steps = self.planned_steps + plan:size()
  return plan
end

local Workload = class()

function Workload:init(name)
  self.name = name
  self.planner = Planner.new()
  self.checksum = 0
end

function Workload:record(value) self.checksum = (self.checksum * 31 + abs(value)) % MODULUS end

function Workload:record_all(variables)
  self:record(variables:fold(0, function(total, variable) return total + variable.value end))
end

-- Moves a variable through some values, as a pointer would, and watches another.
function Workload:drag(variable, strength, start, moves, watched)
  local edit = self.planner:add(EditConstraint.new(variable, strength))
  local plan = self.planner:plan_for(collection_of(edit))
  for move = 0, moves - 1 do
    edit.wanted = start + move
    plan:execute()
    self:record(watched.value)
  end
  self.planner:remove(edit)
end

function Workload:report()
  local format = "%s: %d displaced, %d planned, checksum %d"
  print(format:format(self.name, self.planner.displacements, self.planner.planned_steps, self.checksum))
end

local ChainWorkload = class(Workload)

function ChainWorkload:run(size, round)
  local links = collection_of(Variable.new(0))
  for _ = 1, size do
    local link = Variable.new(0)
    self.planner:add(EqualityConstraint.new(links:last(), link, REQUIRED))
    links:add(link)
  end
  local head, middle, tail = links:at(0), links:at(floor(size / 2)), links:last()
  self.planner:add(StayConstraint.new(tail, STRONG))
  self:drag(head, PREFERRED, round, 60, tail)
  assert(tail.value == round + 59, "the tail must follow the head")
  self:drag(middle, WEAK, 0, 5, head)
  assert(head.value == round + 59, "a weak edit must lose to the stay")
  self:drag(middle, PREFERRED, 2 * round, 20, head)
  self:record_all(links)
end

local ProjectionWorkload = class(Workload)

function ProjectionWorkload:run(size, round)
  local scale, offset = Variable.new(10), Variable.new(1000)
  local points, images = OrderedCollection.new(), OrderedCollection.new()
  for i = 0, size - 1 do
    local point, image = Variable.new(i), Variable.new(0)
    self.planner:add(StayConstraint.new(point, NORMAL))
    self.planner:add(ScaleConstraint.new(point, scale, offset, image, REQUIRED))
    points:add(point)
    images:add(image)
  end
  for i = 0, size - 1, 10 do
    self:drag(points:at(i), PREFERRED, round, 5, images:at(i))
    self:drag(images:at(i), PREFERRED, 2000 + round, 5, points:at(i))
  end
  self:drag(scale, PREFERRED, 2, 10, images:last())
  self:drag(offset, PREFERRED, round, 10, images:last())
  assert(images:last().value == points:last().value * 11 + round + 9, "an image must follow its point")
  self:record_all(images)
end

local function run_phase(workloads, size, rounds)
  for round = 0, rounds - 1 do
    for _, workload in ipairs(workloads) do workload:run(size, round) end
  end
  for _, workload in ipairs(workloads) do workload:report() end
end

run_phase({ ChainWorkload.new("long chains") }, 100, 200)
run_phase({ ProjectionWorkload.new("wide projections") }, 100, 300)
run_phase({ ChainWorkload.new("short chains"), ProjectionWorkload.new("narrow projections") }, 20, 500)
