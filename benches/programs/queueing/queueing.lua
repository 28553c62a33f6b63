local DAY = 1440.0
local DAYS = 7
local floor, max, min, sqrt = math.floor, math.max, math.min, math.sqrt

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

-- Its products stay below 2 ^ 53, so that every twin draws the same numbers.
local Random = class()

function Random:init(seed) self.state = seed end

function Random:next()
  self.state = self.state * 48271 % 2147483647
  return self.state / 2147483647
end

function Random:chance(probability) return self:next() < probability end

local Uniform = class()

function Uniform:init(low, high) self.low, self.high = low, high end
function Uniform:sample(random) return self.low + (self.high - self.low) * random:next() end

local Triangular = class()

function Triangular:init(low, mode, high) self.low, self.mode, self.high = low, mode, high end

function Triangular:sample(random)
  local u, width = random:next(), self.high - self.low
  if u * width < self.mode - self.low then return self.low + sqrt(u * width * (self.mode - self.low)) end
  return self.high - sqrt((1 - u) * width * (self.high - self.mode))
end

local Mixture = class()

function Mixture:init(usual, rare, rarity) self.usual, self.rare, self.rarity = usual, rare, rarity end
function Mixture:sample(random) return (random:chance(self.rarity) and self.rare or self.usual):sample(random) end

local Tally = class()

function Tally:init() self.count, self.total, self.largest = 0, 0.0, 0.0 end

function Tally:record(value)
  self.count = self.count + 1
  self.total = self.total + value
  self.largest = max(self.largest, value)
end

function Tally:mean() return self.count == 0 and 0.0 or self.total / self.count end
function Tally:summary() return ("n %d, mean %.2f, max %.2f"):format(self.count, self:mean(), self.largest) end

local Histogram = class(Tally)

function Histogram:init(width, size)
  Tally.init(self)
  self.width, self.bins = width, {}
  for i = 1, size do self.bins[i] = 0 end
end

function Histogram:record(value)
  Tally.record(self, value)
  local bin = min(floor(value / self.width) + 1, #self.bins)
  self.bins[bin] = self.bins[bin] + 1
end

function Histogram:percentile(share)
  local seen, bin = 0, 0
  while seen < share * self.count do
    bin = bin + 1
    seen = seen + self.bins[bin]
  end
  return bin * self.width
end

function Histogram:summary() return ("%s, 90%% within %d"):format(Tally.summary(self), self:percentile(0.9)) end

-- A count whose mean is weighted by how long it held each value.
local Level = class()

function Level:init() self.value, self.since, self.area = 0, 0.0, 0.0 end

function Level:change(now, step)
  self.area = self.area + self.value * (now - self.since)
  self.since = now
  self.value = self.value + step
end

function Level:mean(now) return (self.area + self.value * (now - self.since)) / now end

local PriorityQueue = class()

function PriorityQueue:init(precedes) self.items, self.size, self.precedes = {}, 0, precedes end
function PriorityQueue:is_empty() return self.size == 0 end

function PriorityQueue:push(item)
  local items, hole = self.items, self.size + 1
  self.size = hole
  while hole > 1 do
    local parent = floor(hole / 2)
    if not self.precedes(item, items[parent]) then break end
    items[hole] = items[parent]
    hole = parent
  end
  items[hole] = item
end

function PriorityQueue:pop()
  local items, size = self.items, self.size - 1
  local first, item = items[1], items[size + 1]
  items[size + 1] = nil
  self.size = size
  if self:is_empty() then return first end
  local hole = 1
  while 2 * hole <= size do
    local child = 2 * hole
    if child < size and self.precedes(items[child + 1], items[child]) then child = child + 1 end
    if not self.precedes(items[child], item) then break end
    items[hole] = items[child]
    hole = child
  end
  items[hole] = item
  return first
end

local Simulation = class()

function Simulation:init(seed)
  self.now = 0.0
  self.random = Random.new(seed)
  self.scheduled = 0
  self.agenda = PriorityQueue.new(function(a, b) return a:precedes(b) end)
end

function Simulation:schedule(delay, event)
  self.scheduled = self.scheduled + 1
  event.time = self.now + delay
  event.serial = self.scheduled
  self.agenda:push(event)
end

function Simulation:run_until(last)
  while not self.agenda:is_empty() do
    local event = self.agenda:pop()
    if event.time > last then break end
    self.now = event.time
    event:happen(self)
  end
end

local Patient = class()

function Patient:init(urgency, arrived) self.urgency, self.arrived = urgency, arrived end
function Patient:is_critical() return self.urgency == 0 end
function Patient:may_leave() return self.urgency == 2 end

local Event = class()

function Event:init() self.time, self.serial = 0.0, 0 end

function Event:precedes(other)
  return self.time < other.time or (self.time == other.time and self.serial < other.serial)
end

local Arrival = class(Event)

function Arrival:init(network, hospital, gaps)
  Event.init(self)
  self.network, self.hospital, self.gaps = network, hospital, gaps
end

function Arrival:happen(sim)
  local urgency = sim.random:chance(0.15) and 0 or sim.random:chance(0.4) and 1 or 2
  self.network:receive(Patient.new(urgency, sim.now), self.hospital)
  local is_night = sim.now % DAY > 960
  sim:schedule(self.gaps:sample(sim.random) * (is_night and 1.7 or 1.0), self)
end

local Transfer = class(Event)

function Transfer:init(patient, hospital)
  Event.init(self)
  self.patient, self.hospital = patient, hospital
end

function Transfer:happen() self.hospital:admit(self.patient) end

local Completion = class(Event)

function Completion:init(department, request)
  Event.init(self)
  self.department, self.request = department, request
end

function Completion:happen() self.department:finish(self.request) end

local Walkout = class(Completion)

function Walkout:happen() self.department:abandon(self.request) end

local ShiftChange = class(Event)

function ShiftChange:init(department, step)
  Event.init(self)
  self.department, self.step = department, step
end

function ShiftChange:happen(sim)
  self.department:resize(self.step)
  sim:schedule(DAY, self)
end

local Repair = class(Event)

function Repair:init(breakdown)
  Event.init(self)
  self.breakdown = breakdown
end

function Repair:happen(sim)
  self.breakdown.department:resize(1)
  sim:schedule(self.breakdown.uptime:sample(sim.random), self.breakdown)
end

local Breakdown = class(Event)

function Breakdown:init(department, uptime, downtime)
  Event.init(self)
  self.department, self.uptime, self.downtime = department, uptime, downtime
end

function Breakdown:happen(sim)
  self.department:resize(-1)
  sim:schedule(self.downtime:sample(sim.random), Repair.new(self))
end

local Request = class()

function Request:init(patient, made, duration, on_done)
  self.patient, self.made, self.duration, self.on_done = patient, made, duration, on_done
  self.is_waiting = true
end

local FirstCome = class()

function FirstCome:init() end
function FirstCome:name() return "first come" end
function FirstCome:rank(request) return request.made end
function FirstCome:precedes(a, b) return self:rank(a) < self:rank(b) end

local MostUrgent = class(FirstCome)

function MostUrgent:name() return "most urgent" end
function MostUrgent:rank(request) return request.made + 90 * request.patient.urgency end

local ShortestJob = class(FirstCome)

function ShortestJob:name() return "shortest job" end
function ShortestJob:rank(request) return request.duration end

local Department = class()

function Department:init(sim, name, capacity, durations, policy)
  self.sim, self.name, self.capacity, self.durations = sim, name, capacity, durations
  self.queue = PriorityQueue.new(function(a, b) return policy:precedes(a, b) end)
  self.busy = Level.new()
  self.waiting = Level.new()
  self.waits = Tally.new()
end

function Department:load() return (self.busy.value + self.waiting.value) / max(self.capacity, 1) end

function Department:request(patient, on_done)
  local request = Request.new(patient, self.sim.now, self.durations:sample(self.sim.random), on_done)
  self.queue:push(request)
  self.waiting:change(self.sim.now, 1)
  self:dispatch()
  return request
end

function Department:stop_waiting(request)
  request.is_waiting = false
  self.waiting:change(self.sim.now, -1)
end

-- An abandoned request is skipped here, as a heap cannot cheaply remove it.
function Department:dispatch()
  while self.busy.value < self.capacity and not self.queue:is_empty() do
    local request = self.queue:pop()
    if request.is_waiting then self:start(request) end
  end
end

function Department:start(request)
  self:stop_waiting(request)
  self.busy:change(self.sim.now, 1)
  self.waits:record(self.sim.now - request.made)
  self.sim:schedule(request.duration, Completion.new(self, request))
end

function Department:finish(request)
  self.busy:change(self.sim.now, -1)
  self:dispatch()
  request.on_done(request.patient)
end

function Department:resize(step)
  self.capacity = self.capacity + step
  self:dispatch()
end

function Department:summary()
  return ("%s: %s, busy %.2f"):format(self.name, self.waits:summary(), self.busy:mean(self.sim.now))
end

-- Those with minor complaints give up if they wait too long.
local Clinic = class(Department)

function Clinic:init(sim, name, capacity, durations, policy, patience)
  Department.init(self, sim, name, capacity, durations, policy)
  self.patience, self.walkouts = patience, 0
end

function Clinic:request(patient, on_done)
  local request = Department.request(self, patient, on_done)
  if request.is_waiting and patient:may_leave() then
    self.sim:schedule(self.patience:sample(self.sim.random), Walkout.new(self, request))
  end
  return request
end

function Clinic:abandon(request)
  if not request.is_waiting then return end
  self:stop_waiting(request)
  self.walkouts = self.walkouts + 1
end

function Clinic:summary() return ("%s, %d left"):format(Department.summary(self), self.walkouts) end

local Hospital = class()

function Hospital:init(sim, size, policy)
  self.sim, self.listeners = sim, {}
  local visits = Mixture.new(Triangular.new(5.0, 12.0, 25.0), Uniform.new(30.0, 70.0), 0.1)
  self.triage = Department.new(sim, "triage", size, Uniform.new(2.0, 8.0), FirstCome.new())
  self.clinic = Clinic.new(sim, "clinic", 3 * size, visits, policy, Uniform.new(30.0, 120.0))
  self.imaging = Department.new(sim, "imaging", size, Triangular.new(8.0, 14.0, 30.0), policy)
  self.theatre = Department.new(sim, "theatre", size, Triangular.new(30.0, 60.0, 150.0), MostUrgent.new())
  self.ward = Department.new(sim, "ward", 14 * size, Uniform.new(300.0, 1100.0), FirstCome.new())
  sim:schedule(960.0, ShiftChange.new(self.clinic, -size))
  sim:schedule(DAY, ShiftChange.new(self.clinic, size))
  sim:schedule(500.0, Breakdown.new(self.imaging, Uniform.new(600.0, 3000.0), Triangular.new(20.0, 45.0, 180.0)))
end

function Hospital:departments() return { self.triage, self.clinic, self.imaging, self.theatre, self.ward } end
function Hospital:on_discharge(listener) self.listeners[#self.listeners + 1] = listener end

function Hospital:admit(patient)
  if patient:is_critical() then
    self:examine(patient)
  else
    self.triage:request(patient, function(seen) self:examine(seen) end)
  end
end

function Hospital:examine(patient)
  self.clinic:request(patient, function(seen)
    if self.sim.random:chance(0.25) then self:scan(seen) else self:treat(seen) end
  end)
end

function Hospital:scan(patient) self.imaging:request(patient, function(seen) self:treat(seen) end) end

function Hospital:treat(patient)
  if patient:is_critical() and self.sim.random:chance(0.4) then
    self.theatre:request(patient, function(seen) self:keep(seen) end)
  elseif not patient:may_leave() and self.sim.random:chance(0.12) then
    self:keep(patient)
  else
    self:discharge(patient)
  end
end

function Hospital:keep(patient) self.ward:request(patient, function(seen) self:discharge(seen) end) end

function Hospital:discharge(patient)
  for _, listener in ipairs(self.listeners) do listener(patient) end
end

local Nearest = class()

function Nearest:init() end
function Nearest:name() return "nearest" end
function Nearest:choose(_, nearest) return nearest end

local LeastLoaded = class()

function LeastLoaded:init(threshold) self.threshold = threshold end
function LeastLoaded:name() return "least loaded" end

function LeastLoaded:choose(patient, nearest, hospitals)
  if patient:is_critical() or nearest.clinic:load() < self.threshold then return nearest end
  local best = nearest
  for _, other in ipairs(hospitals) do
    if other.clinic:load() < best.clinic:load() then best = other end
  end
  return best
end

local Network = class()

function Network:init(sim, policy, routing)
  self.sim, self.routing = sim, routing
  self.journeys = Triangular.new(10.0, 15.0, 35.0)
  self.transfers = Tally.new()
  self.stays = { Histogram.new(30, 60), Histogram.new(10, 120), Tally.new() }
  self.hospitals = {}
  for i, size in ipairs({ 2, 3, 4 }) do self.hospitals[i] = self:open_hospital(size, policy) end
end

function Network:open_hospital(size, policy)
  local hospital = Hospital.new(self.sim, size, policy)
  hospital:on_discharge(function(patient) self.stays[patient.urgency + 1]:record(self.sim.now - patient.arrived) end)
  self.sim:schedule(0.0, Arrival.new(self, hospital, Triangular.new(0.0, 0.0, 18.0 / size)))
  return hospital
end

function Network:receive(patient, nearest)
  local chosen = self.routing:choose(patient, nearest, self.hospitals)
  if chosen == nearest then
    nearest:admit(patient)
    return
  end
  local journey = self.journeys:sample(self.sim.random)
  self.transfers:record(journey)
  self.sim:schedule(journey, Transfer.new(patient, chosen))
end

function Network:report()
  for i, stays in ipairs(self.stays) do print(("  urgency %d: %s"):format(i - 1, stays:summary())) end
  print("  transfers: " .. self.transfers:summary())
  for _, department in ipairs(self.hospitals[1]:departments()) do print("  " .. department:summary()) end
end

for _, routing in ipairs({ Nearest.new(), LeastLoaded.new(1.5) }) do
  for _, policy in ipairs({ FirstCome.new(), MostUrgent.new(), ShortestJob.new() }) do
    local sim = Simulation.new(20240229)
    local network = Network.new(sim, policy, routing)
    sim:run_until(DAYS * DAY)
    print(("%s, %s: %d events"):format(routing:name(), policy:name(), sim.scheduled))
    network:report()
  end
end
