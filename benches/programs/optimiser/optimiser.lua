local PROGRAMS = 300
-- Arithmetic wraps at this prime, so that numbers stay small and are never negative.
local MODULUS = 10007

local function push(items, item) items[#items + 1] = item end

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

local Operator = class()

function Operator:init(precedence, identity, apply)
  self.precedence, self.identity, self.apply = precedence, identity, apply
end

local OPERATORS = {
  ["<"] = Operator.new(1, false, function(a, b) return a < b and 1 or 0 end),
  ["+"] = Operator.new(2, 0, function(a, b) return (a + b) % MODULUS end),
  ["-"] = Operator.new(2, 0, function(a, b) return (a + MODULUS - b) % MODULUS end),
  ["*"] = Operator.new(3, 1, function(a, b) return a * b % MODULUS end),
  ["%"] = Operator.new(3, false, function(a, b) return b == 0 and 0 or a % b end),
}
local KEYWORDS = { ["if"] = true, ["else"] = true, ["while"] = true, print = true }
local NAMES = { "width", "height", "depth", "total", "x", "y" }
local SYMBOLS = { "+", "+", "-", "*", "*", "%", "<" }

local Generator = class()

function Generator:init(seed) self.state = seed end

function Generator:below(limit)
  self.state = self.state * 48271 % 2147483647
  return self.state % limit
end

function Generator:pick(choices) return choices[self:below(#choices) + 1] end

function Generator:expression(depth)
  if depth == 0 or self:below(5) == 0 then
    return self:below(2) == 0 and self:pick(NAMES) or tostring(self:below(10))
  end
  local text = self:expression(depth - 1) .. " " .. self:pick(SYMBOLS) .. " " .. self:expression(depth - 1)
  return self:below(2) == 0 and "(" .. text .. ")" or text
end

-- Each depth has its own counter, so that every loop ends.
function Generator:statement(depth)
  local roll = self:below(depth == 0 and 6 or 10)
  if roll < 5 then return self:pick(NAMES) .. " = " .. self:expression(3) .. ";" end
  if roll < 6 then return "print " .. self:expression(2) .. ";" end
  if roll < 8 then
    local format = "if %s { %s } else { %s }"
    return format:format(self:expression(2), self:statements(3, depth - 1), self:statements(2, depth - 1))
  end
  local i, format = "i" .. depth, "%s = 0; while %s < %d { %s %s = %s + 1; }"
  return format:format(i, i, 2 + self:below(8), self:statements(3, depth - 1), i, i)
end

function Generator:statements(count, depth)
  local lines = {}
  for i = 1, count do lines[i] = self:statement(depth) end
  return table.concat(lines, "\n")
end

function Generator:program()
  local start = {}
  for i, name in ipairs(NAMES) do start[i] = ("%s = %d;"):format(name, self:below(100)) end
  return ("{ %s %s print total; }"):format(table.concat(start, " "), self:statements(8, 2))
end

local Token = class()

function Token:init(kind, text) self.kind, self.text = kind, text end

local function is_space(c) return c == 32 or c == 10 end
local function is_digit(c) return c >= 48 and c <= 57 end
local function is_alpha(c) return c >= 97 and c <= 122 end
local function is_word(c) return is_alpha(c) or is_digit(c) end

local Lexer = class()

function Lexer:init(source) self.source, self.position = source, 1 end

function Lexer:take_while(test)
  local start = self.position
  while self.position <= #self.source and test(self.source:byte(self.position)) do
    self.position = self.position + 1
  end
  return self.source:sub(start, self.position - 1)
end

function Lexer:next()
  self:take_while(is_space)
  if self.position > #self.source then return Token.new("end", "") end
  local first = self.source:byte(self.position)
  if is_digit(first) then return Token.new("number", self:take_while(is_digit)) end
  if is_alpha(first) then
    local word = self:take_while(is_word)
    return Token.new(KEYWORDS[word] and word or "name", word)
  end
  self.position = self.position + 1
  local symbol = string.char(first)
  return Token.new(symbol, symbol)
end

local Node = class()

-- The node's value if it is known without running the program, and otherwise nil.
function Node:constant() return nil end

local Literal = class(Node)

function Literal:init(value) self.value = value end
function Literal:constant() return self.value end
function Literal:accept(visitor) return visitor:visit_literal(self) end

local Name = class(Node)

function Name:init(name) self.name = name end
function Name:accept(visitor) return visitor:visit_name(self) end

local Binary = class(Node)

function Binary:init(operator, left, right) self.operator, self.left, self.right = operator, left, right end
function Binary:accept(visitor) return visitor:visit_binary(self) end

local Assign = class(Node)

function Assign:init(name, value) self.name, self.value = name, value end
function Assign:accept(visitor) return visitor:visit_assign(self) end

local Print = class(Node)

function Print:init(value) self.value = value end
function Print:accept(visitor) return visitor:visit_print(self) end

local If = class(Node)

function If:init(test, yes, no) self.test, self.yes, self.no = test, yes, no end
function If:accept(visitor) return visitor:visit_if(self) end

local While = class(Node)

function While:init(test, body) self.test, self.body = test, body end
function While:accept(visitor) return visitor:visit_while(self) end

local Sequence = class(Node)

function Sequence:init(statements) self.statements = statements end
function Sequence:accept(visitor) return visitor:visit_sequence(self) end

local Parser = class()

function Parser:init(lexer) self.lexer, self.token = lexer, lexer:next() end

function Parser:advance()
  local token = self.token
  self.token = self.lexer:next()
  return token
end

function Parser:skip(kind)
  if self.token.kind ~= kind then return false end
  self:advance()
  return true
end

function Parser:expect(kind)
  if self.token.kind ~= kind then error("expected " .. kind .. ", found " .. self.token.kind) end
  return self:advance().text
end

function Parser:primary()
  if self.token.kind == "number" then return Literal.new(tonumber(self:advance().text)) end
  if not self:skip("(") then return Name.new(self:expect("name")) end
  local inner = self:expression(0)
  self:expect(")")
  return inner
end

function Parser:expression(above)
  local left = self:primary()
  while true do
    local operator = OPERATORS[self.token.kind]
    if not operator or operator.precedence <= above then return left end
    self:advance()
    left = Binary.new(operator, left, self:expression(operator.precedence))
  end
end

function Parser:last_expression()
  local value = self:expression(0)
  self:expect(";")
  return value
end

function Parser:statement()
  if self:skip("print") then return Print.new(self:last_expression()) end
  if self:skip("while") then return While.new(self:expression(0), self:sequence()) end
  if self:skip("if") then
    local test, yes = self:expression(0), self:sequence()
    self:expect("else")
    return If.new(test, yes, self:sequence())
  end
  local name = self:expect("name")
  self:expect("=")
  return Assign.new(name, self:last_expression())
end

function Parser:sequence()
  local statements = {}
  self:expect("{")
  while not self:skip("}") do push(statements, self:statement()) end
  return Sequence.new(statements)
end

local Visitor = class()

function Visitor:visit(node) return node:accept(self) end

function Visitor:visit_sequence(node)
  for _, statement in ipairs(node.statements) do self:visit(statement) end
end

local Evaluator = class(Visitor)

function Evaluator:init(emit) self.values, self.emit = {}, emit end
function Evaluator:visit_literal(node) return node.value end
function Evaluator:visit_name(node) return self.values[node.name] end
function Evaluator:visit_binary(node) return node.operator.apply(self:visit(node.left), self:visit(node.right)) end
function Evaluator:visit_assign(node) self.values[node.name] = self:visit(node.value) end
function Evaluator:visit_print(node) self.emit(self:visit(node.value)) end
function Evaluator:visit_if(node) self:visit(self:visit(node.test) ~= 0 and node.yes or node.no) end

function Evaluator:visit_while(node)
  while self:visit(node.test) ~= 0 do self:visit(node.body) end
end

-- Copies a tree, so that a pass need only say what it changes.
local Rewriter = class(Visitor)

function Rewriter:visit_literal(node) return node end
function Rewriter:visit_name(node) return node end
function Rewriter:visit_binary(node) return Binary.new(node.operator, self:visit(node.left), self:visit(node.right)) end
function Rewriter:visit_assign(node) return Assign.new(node.name, self:visit(node.value)) end
function Rewriter:visit_print(node) return Print.new(self:visit(node.value)) end
function Rewriter:visit_if(node) return If.new(self:visit(node.test), self:visit(node.yes), self:visit(node.no)) end
function Rewriter:visit_while(node) return While.new(self:visit(node.test), self:visit(node.body)) end

function Rewriter:visit_sequence(node)
  local statements = {}
  for i, statement in ipairs(node.statements) do statements[i] = self:visit(statement) end
  return Sequence.new(statements)
end

local ConstantFolder = class(Rewriter)

function ConstantFolder:init() self.folds = 0 end

function ConstantFolder:folded(node)
  self.folds = self.folds + 1
  return node
end

function ConstantFolder:visit_binary(node)
  local copy = Rewriter.visit_binary(self, node)
  local left, right = copy.left:constant(), copy.right:constant()
  if not right then return copy end
  if left then return self:folded(Literal.new(node.operator.apply(left, right))) end
  return right == node.operator.identity and self:folded(copy.left) or copy
end

function ConstantFolder:visit_if(node)
  local copy = Rewriter.visit_if(self, node)
  local test = copy.test:constant()
  return test and self:folded(test ~= 0 and copy.yes or copy.no) or copy
end

local Instruction = class()

function Instruction:is_dead() return false end
-- Turns the registers that are live after the instruction into those that are live before it.
function Instruction:update_liveness() end
function Instruction:successors() return {} end

local Definition = class(Instruction)

function Definition:init(target) self.target = target end
function Definition:is_dead(live) return not live[self.target] end
function Definition:update_liveness(live) live[self.target] = nil end

local Load = class(Definition)

function Load:init(target, value)
  Definition.init(self, target)
  self.value = value
end

function Load:execute(machine) machine:set(self.target, self.value) end

local Move = class(Definition)

function Move:init(target, source)
  Definition.init(self, target)
  self.source = source
end

function Move:update_liveness(live)
  Definition.update_liveness(self, live)
  live[self.source] = true
end

function Move:execute(machine) machine:set(self.target, machine:get(self.source)) end

local Compute = class(Definition)

function Compute:init(target, operator, left, right)
  Definition.init(self, target)
  self.operator, self.left, self.right = operator, left, right
end

function Compute:update_liveness(live)
  Definition.update_liveness(self, live)
  live[self.left] = true
  live[self.right] = true
end

function Compute:execute(machine)
  machine:set(self.target, self.operator.apply(machine:get(self.left), machine:get(self.right)))
end

local Output = class(Instruction)

function Output:init(source) self.source = source end
function Output:update_liveness(live) live[self.source] = true end
function Output:execute(machine) machine.emit(machine:get(self.source)) end

local Jump = class(Instruction)

function Jump:init(block) self.block = block end
function Jump:successors() return { self.block } end
function Jump:execute(machine) machine.next_block = self.block end

local Branch = class(Instruction)

function Branch:init(test, yes, no) self.test, self.yes, self.no = test, yes, no end
function Branch:update_liveness(live) live[self.test] = true end
function Branch:successors() return { self.yes, self.no } end
function Branch:execute(machine) machine.next_block = machine:get(self.test) ~= 0 and self.yes or self.no end

local Block = class()

function Block:init() self.instructions, self.live_in, self.live_count = {}, {}, 0 end

function Block:live_out()
  local live = {}
  for _, successor in ipairs(self.instructions[#self.instructions]:successors()) do
    for register in pairs(successor.live_in) do live[register] = true end
  end
  return live
end

-- A dead instruction keeps nothing alive, so a chain of them goes in one pass.
function Block:scan_backwards(on_needed)
  local live = self:live_out()
  for i = #self.instructions, 1, -1 do
    local instruction = self.instructions[i]
    if not instruction:is_dead(live) then
      instruction:update_liveness(live)
      on_needed(instruction)
    end
  end
  return live
end

local function ignore() end

-- The set only grows, so its size tells whether it changed.
function Block:update_liveness()
  local before, count = self.live_count, 0
  self.live_in = self:scan_backwards(ignore)
  for _ in pairs(self.live_in) do count = count + 1 end
  self.live_count = count
  return count ~= before
end

function Block:sweep()
  local kept = {}
  self:scan_backwards(function(instruction) push(kept, instruction) end)
  self.instructions = {}
  for i = #kept, 1, -1 do push(self.instructions, kept[i]) end
end

local Routine = class()

function Routine:init() self.blocks, self.registers = {}, 0 end

function Routine:new_register()
  self.registers = self.registers + 1
  return self.registers
end

function Routine:size()
  local total = 0
  for _, block in ipairs(self.blocks) do total = total + #block.instructions end
  return total
end

function Routine:remove_dead_code()
  local changed = true
  while changed do
    changed = false
    for i = #self.blocks, 1, -1 do
      if self.blocks[i]:update_liveness() then changed = true end
    end
  end
  for _, block in ipairs(self.blocks) do block:sweep() end
end

-- A visit to an expression gives the register that holds its value.
local Lowerer = class(Visitor)

function Lowerer:init(routine)
  self.routine, self.variables = routine, {}
  self:enter(Block.new())
end

function Lowerer:enter(block)
  push(self.routine.blocks, block)
  self.block = block
end

function Lowerer:add(instruction) push(self.block.instructions, instruction) end

function Lowerer:define(instruction)
  self:add(instruction)
  return instruction.target
end

function Lowerer:register_of(name)
  if not self.variables[name] then self.variables[name] = self.routine:new_register() end
  return self.variables[name]
end

function Lowerer:lower_arm(block, body, after)
  self:enter(block)
  self:visit(body)
  self:add(Jump.new(after))
end

function Lowerer:visit_literal(node) return self:define(Load.new(self.routine:new_register(), node.value)) end
function Lowerer:visit_name(node) return self:register_of(node.name) end

function Lowerer:visit_binary(node)
  local left, right = self:visit(node.left), self:visit(node.right)
  return self:define(Compute.new(self.routine:new_register(), node.operator, left, right))
end

function Lowerer:visit_assign(node) self:add(Move.new(self:register_of(node.name), self:visit(node.value))) end
function Lowerer:visit_print(node) self:add(Output.new(self:visit(node.value))) end

function Lowerer:visit_if(node)
  local yes, no, after = Block.new(), Block.new(), Block.new()
  self:add(Branch.new(self:visit(node.test), yes, no))
  self:lower_arm(yes, node.yes, after)
  self:lower_arm(no, node.no, after)
  self:enter(after)
end

function Lowerer:visit_while(node)
  local head, body, after = Block.new(), Block.new(), Block.new()
  self:add(Jump.new(head))
  self:enter(head)
  self:add(Branch.new(self:visit(node.test), body, after))
  self:lower_arm(body, node.body, head)
  self:enter(after)
end

local Machine = class()

function Machine:init(routine, emit)
  self.registers, self.next_block, self.emit = {}, routine.blocks[1], emit
  for i = 1, routine.registers do self.registers[i] = 0 end
end

function Machine:get(register) return self.registers[register] end
function Machine:set(register, value) self.registers[register] = value end

-- Gives the number of instructions that it ran.
function Machine:run()
  local steps = 0
  while self.next_block do
    local instructions = self.next_block.instructions
    self.next_block = false
    for i = 1, #instructions do instructions[i]:execute(self) end
    steps = steps + #instructions
  end
  return steps
end

local generator, folder = Generator.new(1234567), ConstantFolder.new()
local characters, lowered, kept, steps, expected, actual = 0, 0, 0, 0, 0, 0
for _ = 1, PROGRAMS do
  local source = generator:program()
  characters = characters + #source
  local tree = Parser.new(Lexer.new(source)):sequence()
  Evaluator.new(function(value) expected = (expected * 31 + value) % 1000003 end):visit(tree)
  local routine = Routine.new()
  Lowerer.new(routine):visit(folder:visit(tree))
  lowered = lowered + routine:size()
  routine:remove_dead_code()
  kept = kept + routine:size()
  steps = steps + Machine.new(routine, function(value) actual = (actual * 31 + value) % 1000003 end):run()
  assert(actual == expected, "the machine must agree with the tree")
end
print(("%d characters, %d folds"):format(characters, folder.folds))
print(("%d instructions, %d kept, %d run"):format(lowered, kept, steps))
print(("checksum %d"):format(actual))
