local WIDTH, HEIGHT = 64, 20
local SAMPLES = 12
local BOUNCES = 3
local FAR, NEAR = 1000, 0.0001
local rays = 0

-- Lox has no maths library, so these two take its steps.
local function sqrt(x)
  local guess = (x + 1) / 2
  while true do
    local better = (guess + x / guess) / 2
    if guess - better < 1e-9 then return better end
    guess = better
  end
end

local function in_odd_stripe(x)
  if x < 0 then x = 1 - x end
  local step = 1024
  while step >= 2 do
    if x >= step then x = x - step end
    step = step / 2
  end
  return x >= 1
end

local Vector = {}
Vector.__index = Vector

local function vector(x, y, z) return setmetatable({ x = x, y = y, z = z }, Vector) end

function Vector:plus(other) return vector(self.x + other.x, self.y + other.y, self.z + other.z) end

function Vector:minus(other) return vector(self.x - other.x, self.y - other.y, self.z - other.z) end

function Vector:times(factor) return vector(self.x * factor, self.y * factor, self.z * factor) end

function Vector:dot(other) return self.x * other.x + self.y * other.y + self.z * other.z end

function Vector:unit() return self:times(1 / sqrt(self:dot(self))) end

local Shape = {}

function Shape:brightness_at() return 0.9 end

local Sphere = { brightness_at = Shape.brightness_at }
Sphere.__index = Sphere

function Sphere.new(centre, radius, shine, next)
  return setmetatable({ shine = shine, next = next, centre = centre, radius = radius }, Sphere)
end

function Sphere:distance_along(origin, direction)
  local offset = self.centre:minus(origin)
  local along = offset:dot(direction)
  local square = along * along - offset:dot(offset) + self.radius * self.radius
  if square <= 0 then return nil end
  return along - sqrt(square)
end

function Sphere:normal_at(point) return point:minus(self.centre):times(1 / self.radius) end

local Floor = {}
Floor.__index = Floor

function Floor:distance_along(origin, direction)
  if direction.y >= 0 then return nil end
  return -origin.y / direction.y
end

function Floor:normal_at() return vector(0, 1, 0) end

function Floor:brightness_at(point)
  if in_odd_stripe(point.x) == in_odd_stripe(point.z) then return 0.2 end
  return Shape.brightness_at(self, point)
end

local sun = vector(-2, 3, -1.5):unit()
local scene = setmetatable({ shine = 0.1, next = false }, Floor)
for i = 0, 2 do
  for j = 0, 2 do
    local radius = 0.5 + 0.2 * j
    scene = Sphere.new(vector(2.5 * i - 3 + 0.5 * j, radius, 2.5 * j), radius, 0.2 + 0.25 * i, scene)
  end
end

local function first_hit(origin, direction)
  rays = rays + 1
  local hit, shape = nil, scene
  while shape do
    local distance = shape:distance_along(origin, direction)
    if distance and distance > NEAR and distance < FAR then
      if not hit or distance < hit.distance then hit = { shape = shape, distance = distance } end
    end
    shape = shape.next
  end
  return hit
end

local function trace(origin, direction, bounces)
  local hit = first_hit(origin, direction)
  if not hit then return 0.05 end
  local shape = hit.shape
  local point = origin:plus(direction:times(hit.distance))
  local normal = shape:normal_at(point)
  local light, facing = 0.15, normal:dot(sun)
  if facing > 0 and not first_hit(point, sun) then light = light + facing end
  local own = light * shape:brightness_at(point)
  if bounces == 0 then return own end
  local mirrored = direction:minus(normal:times(2 * direction:dot(normal)))
  return own * (1 - shape.shine) + trace(point, mirrored, bounces - 1) * shape.shine
end

local function shade(brightness)
  if brightness < 0.1 then return " " end
  if brightness < 0.25 then return "." end
  if brightness < 0.4 then return ":" end
  if brightness < 0.55 then return "+" end
  if brightness < 0.7 then return "*" end
  return "#"
end

local function pixel(column, row)
  local eye, total = vector(0, 2.5, -5), 0
  for i = 0, SAMPLES - 1 do
    for j = 0, SAMPLES - 1 do
      local x = (column + i / SAMPLES) / WIDTH - 0.5
      local y = (row + j / SAMPLES) / HEIGHT
      total = total + trace(eye, vector(1.4 * x, 0.1 - 0.8 * y, 1):unit(), BOUNCES)
    end
  end
  return total / (SAMPLES * SAMPLES)
end

for row = 0, HEIGHT - 1 do
  local line = ""
  for column = 0, WIDTH - 1 do line = line .. shade(pixel(column, row)) end
  print(line)
end
print(rays)
