local CURVES = 26
local ORDER = 5

local function class(parent)
  local methods = {}
  for name, method in pairs(parent or {}) do methods[name] = method end
  methods.__index = methods
  return methods
end

local Formula = class()

function Formula:constant() return nil end

function Formula:size() return 1 end

local Number = class(Formula)

local function number(value) return setmetatable({ value = value }, Number) end

function Number:constant() return self.value end

function Number:at() return self.value end

function Number:derivative() return number(0) end

function Number:show() return tostring(self.value) end

local Variable = class(Formula)

function Variable:at(x) return x end

function Variable:derivative() return number(1) end

function Variable:show() return "x" end

local Operation = class(Formula)

function Operation:size() return 1 + self.left:size() + self.right:size() end

function Operation:show() return "(" .. self.left:show() .. self.sign .. self.right:show() .. ")" end

local Sum, Difference = class(Operation), class(Operation)
local Product, Quotient = class(Operation), class(Operation)
Sum.sign, Difference.sign, Product.sign, Quotient.sign = " + ", " - ", " * ", " / "

local function add(a, b)
  if a:constant() == 0 then return b end
  if b:constant() == 0 then return a end
  if a:constant() and b:constant() then return number(a:constant() + b:constant()) end
  return setmetatable({ left = a, right = b }, Sum)
end

local function subtract(a, b)
  if b:constant() == 0 then return a end
  if a:constant() and b:constant() then return number(a:constant() - b:constant()) end
  return setmetatable({ left = a, right = b }, Difference)
end

local function multiply(a, b)
  if a:constant() == 0 or b:constant() == 1 then return a end
  if b:constant() == 0 or a:constant() == 1 then return b end
  if a:constant() and b:constant() then return number(a:constant() * b:constant()) end
  return setmetatable({ left = a, right = b }, Product)
end

local function divide(a, b)
  if a:constant() == 0 or b:constant() == 1 then return a end
  return setmetatable({ left = a, right = b }, Quotient)
end

function Sum:at(x) return self.left:at(x) + self.right:at(x) end

function Sum:derivative() return add(self.left:derivative(), self.right:derivative()) end

function Difference:at(x) return self.left:at(x) - self.right:at(x) end

function Difference:derivative() return subtract(self.left:derivative(), self.right:derivative()) end

function Product:at(x) return self.left:at(x) * self.right:at(x) end

function Product:derivative()
  local left, right = self.left, self.right
  return add(multiply(left:derivative(), right), multiply(left, right:derivative()))
end

function Quotient:at(x) return self.left:at(x) / self.right:at(x) end

function Quotient:derivative()
  local top = subtract(self.left:derivative(), multiply(self, self.right:derivative()))
  return divide(top, self.right)
end

local function find_root(f, slope)
  local x = 1.0
  for _ = 1, 50 do
    local step = f(x) / slope(x)
    x = x - step
    if math.abs(step) < 1e-9 then return x end
  end
  return nil
end

local function integrate(f, from, to, slices)
  local width, total = (to - from) / slices, 0
  for i = 0, slices - 1 do
    local x = from + i * width
    total = total + f(x) + 4 * f(x + width / 2) + f(x + width)
  end
  return total * width / 6
end

local function as_function(formula)
  return function(x) return formula:at(x) end
end

local function squared(f)
  return function(x)
    local y = f(x)
    return y * y
  end
end

local function make_curve(n)
  local x = setmetatable({}, Variable)
  local square = multiply(x, x)
  local top = subtract(multiply(add(square, number(3)), multiply(square, x)), number(n))
  return divide(top, add(square, number(n + 1)))
end

local nodes, roots, areas = 0, 0, 0
for n = 1, CURVES do
  local curve = make_curve(n)
  roots = roots + (find_root(as_function(curve), as_function(curve:derivative())) or 0)
  for _ = 1, ORDER do
    curve = curve:derivative()
    nodes = nodes + curve:size()
    areas = areas + integrate(squared(as_function(curve)), 0, 2, 8)
  end
end
print(make_curve(12):derivative():show())
print(string.format("%d nodes, roots %d, areas %d", nodes, math.floor(roots * 1000), math.floor(areas)))
