local Vec = {}
Vec.__index = Vec

local function vec(x, y) return setmetatable({ x = x, y = y }, Vec) end
function Vec:plus(other) return vec(self.x + other.x, self.y + other.y) end
function Vec:minus(other) return vec(self.x - other.x, self.y - other.y) end
function Vec:scaled(factor) return vec(self.x * factor, self.y * factor) end
function Vec:dot(other) return self.x * other.x + self.y * other.y end

local Particle = {}
Particle.__index = Particle

function Particle.new(position, velocity)
  return setmetatable({ position = position, velocity = velocity }, Particle)
end

function Particle:step(centre, dt)
  local pull = centre:minus(self.position):scaled(0.5)
  self.velocity = self.velocity:plus(pull:scaled(dt))
  self.position = self.position:plus(self.velocity:scaled(dt))
  if self.position.y < 0 and self.velocity.y < 0 then
    self.velocity = vec(self.velocity.x, -self.velocity.y)
  end
end

local function simulate(count, steps)
  local particles = {}
  for i = 0, count - 1 do
    particles[i + 1] = Particle.new(vec(i * 0.1 + 0.05, i % 7 + 0.5), vec(1.5, i % 5 - 2.5))
  end
  local centre = vec(10.5, 1.5)
  for _ = 1, steps do
    for i = 1, #particles do particles[i]:step(centre, 0.01) end
  end
  local energy = 0.0
  for _, particle in ipairs(particles) do energy = energy + particle.velocity:dot(particle.velocity) end
  return energy
end

print(string.format("%.6f", simulate(500, 6000)))
