-- A class starts as a copy of its parent, so a method is found in one step.
local function class(parent)
  local methods = {}
  for name, method in pairs(parent or {}) do methods[name] = method end
  methods.__index = methods
  return methods
end

local Shape = class()
function Shape:weight() return self:area() * 2.5 end

local Circle = class(Shape)
function Circle.new(radius) return setmetatable({ radius = radius }, Circle) end
function Circle:area() return 3.14159 * self.radius * self.radius end

local Rectangle = class(Shape)
function Rectangle.new(width, height) return setmetatable({ width = width, height = height }, Rectangle) end
function Rectangle:area() return self.width * self.height end

local Triangle = class(Shape)
function Triangle.new(base, height) return setmetatable({ base = base, height = height }, Triangle) end
function Triangle:area() return self.base * self.height / 2 end

local Square = class(Rectangle)
function Square.new(side) return setmetatable(Rectangle.new(side, side), Square) end

local Ring = class(Circle)
function Ring.new(radius, hole) return setmetatable({ radius = radius, hole = Circle.new(hole) }, Ring) end
function Ring:area() return Circle.area(self) - self.hole:area() end

local Foil = class(Rectangle)
function Foil.new(width, height) return setmetatable(Rectangle.new(width, height), Foil) end
function Foil:weight() return self:area() * 0.1 end

local function make_shapes(count, kinds)
  local shapes = {}
  local state = 1
  for i = 1, count do
    state = state * 16807 % 2147483647
    local kind = state % kinds
    local size = (i - 1) % 10 + 1.5
    if kind == 0 then shapes[i] = Circle.new(size)
    elseif kind == 1 then shapes[i] = Rectangle.new(size, 2.5)
    elseif kind == 2 then shapes[i] = Triangle.new(size, 3.5)
    elseif kind == 3 then shapes[i] = Square.new(size)
    elseif kind == 4 then shapes[i] = Ring.new(size, 0.5)
    else shapes[i] = Foil.new(size, 4.5) end
  end
  return shapes
end

local function total_area(shapes)
  local total = 0.0
  for i = 1, #shapes do total = total + shapes[i]:area() end
  return total
end

local function total_weight(shapes)
  local total = 0.0
  for i = 1, #shapes do total = total + shapes[i]:weight() end
  return total
end

local plain = make_shapes(1000, 3)
local mixed = make_shapes(300, 6)
local area, weight = 0.0, 0.0
for _ = 1, 10000 do
  area = area + total_area(plain)
  weight = weight + total_weight(mixed)
end
print(string.format("%.2f %.2f", area, weight))
