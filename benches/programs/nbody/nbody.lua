local sqrt = math.sqrt

local function Body(x, y, z, vx, vy, vz, mass)
  return { x = x, y = y, z = z, vx = vx, vy = vy, vz = vz, mass = mass }
end

local function advance(bodies, dt)
  local n = #bodies
  for i = 1, n do
    local a = bodies[i]
    for j = i + 1, n do
      local b = bodies[j]
      local dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
      local squared = dx * dx + dy * dy + dz * dz
      local pull = dt / (squared * sqrt(squared))
      a.vx = a.vx - dx * b.mass * pull
      a.vy = a.vy - dy * b.mass * pull
      a.vz = a.vz - dz * b.mass * pull
      b.vx = b.vx + dx * a.mass * pull
      b.vy = b.vy + dy * a.mass * pull
      b.vz = b.vz + dz * a.mass * pull
    end
  end
  for i = 1, n do
    local body = bodies[i]
    body.x = body.x + dt * body.vx
    body.y = body.y + dt * body.vy
    body.z = body.z + dt * body.vz
  end
end

local function energy(bodies)
  local total = 0.0
  for i, a in ipairs(bodies) do
    total = total + 0.5 * a.mass * (a.vx * a.vx + a.vy * a.vy + a.vz * a.vz)
    for j = i + 1, #bodies do
      local b = bodies[j]
      local dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
      total = total - a.mass * b.mass / sqrt(dx * dx + dy * dy + dz * dz)
    end
  end
  return total
end

local bodies = {
  Body(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 39.5),
  Body(5.2, 0.0, 0.1, 0.0, 2.75, 0.02, 0.038),
  Body(0.0, 9.5, -0.4, -2.04, 0.0, 0.01, 0.011),
  Body(-19.2, 0.0, 0.2, 0.0, -1.43, -0.01, 0.0017),
  Body(0.0, -30.1, 0.3, 1.14, 0.0, 0.03, 0.002),
}
print(string.format("%.9f", energy(bodies)))
for _ = 1, 1200000 do advance(bodies, 0.01) end
print(string.format("%.9f", energy(bodies)))
