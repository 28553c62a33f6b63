local WORKER, HANDLER_A, HANDLER_B, DEVICE_A, DEVICE_B = 2, 3, 4, 5, 6
local DATA_SIZE = 4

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

local Packet = class()

function Packet:init(link, address, is_work)
  self.link = link
  self.address = address
  self.is_work = is_work
  self.datum = 0
  self.data = { 0, 0, 0, 0 }
end

-- An empty link is false, not nil, so that the field stays in its table.
function Packet:append_to(queue)
  self.link = false
  if not queue then return self end
  local last = queue
  while last.link do last = last.link end
  last.link = self
  return queue
end

local Scheduler = class()

function Scheduler:init()
  self.tasks = {}
  self.first = false
  self.queued = 0
  self.holds = 0
end

function Scheduler:run()
  local task = self.first
  while task do
    if task.held or (task.waiting and not task.queue) then task = task.link
    else task = task:resume() end
  end
end

local Task = class()

function Task:init(scheduler, queue)
  self.scheduler = scheduler
  self.id = #scheduler.tasks + 1
  self.link = scheduler.first
  self.queue = queue
  self.waiting = true
  self.held = false
  scheduler.tasks[self.id] = self
  scheduler.first = self
end

function Task:resume()
  local packet = false
  if self.waiting then
    packet = self.queue
    self.queue = packet.link
    self.waiting = false
  end
  return self:step(packet)
end

function Task:wait()
  self.waiting = true
  return self
end

function Task:hold()
  self.scheduler.holds = self.scheduler.holds + 1
  self.held = true
  return self.link
end

function Task:release(id)
  local task = self.scheduler.tasks[id]
  task.held = false
  return task.id > self.id and task or self
end

function Task:send(packet)
  local task = self.scheduler.tasks[packet.address]
  self.scheduler.queued = self.scheduler.queued + 1
  packet.address = self.id
  task.queue = packet:append_to(task.queue)
  return task.id > self.id and task or self
end

local IdleTask = class(Task)

function IdleTask:init(scheduler, count)
  Task.init(self, scheduler, false)
  self.waiting = false
  self.count = count
  self.control = 1
end

function IdleTask:step()
  self.count = self.count - 1
  if self.count == 0 then return self:hold() end
  self.control = self.control * 75 % 65537
  return self:release(self.control % 2 == 0 and DEVICE_A or DEVICE_B)
end

local WorkerTask = class(Task)

function WorkerTask:init(scheduler, queue)
  Task.init(self, scheduler, queue)
  self.handler = HANDLER_A
  self.letter = 0
end

function WorkerTask:step(packet)
  if not packet then return self:wait() end
  self.handler = self.handler == HANDLER_A and HANDLER_B or HANDLER_A
  packet.address = self.handler
  packet.datum = 0
  for i = 1, DATA_SIZE do
    self.letter = self.letter % 26 + 1
    packet.data[i] = self.letter
  end
  return self:send(packet)
end

local HandlerTask = class(Task)

function HandlerTask:init(scheduler, queue)
  Task.init(self, scheduler, queue)
  self.work = false
  self.spare = false
end

function HandlerTask:step(packet)
  if packet then
    if packet.is_work then self.work = packet:append_to(self.work)
    else self.spare = packet:append_to(self.spare) end
  end
  local work = self.work
  if not work then return self:wait() end
  if work.datum == DATA_SIZE then
    self.work = work.link
    return self:send(work)
  end
  local carrier = self.spare
  if not carrier then return self:wait() end
  self.spare = carrier.link
  work.datum = work.datum + 1
  carrier.datum = work.data[work.datum]
  return self:send(carrier)
end

local DeviceTask = class(Task)

function DeviceTask:init(scheduler)
  Task.init(self, scheduler, false)
  self.pending = false
end

function DeviceTask:step(packet)
  if packet then
    self.pending = packet
    return self:hold()
  end
  local done = self.pending
  if not done then return self:wait() end
  self.pending = false
  return self:send(done)
end

local function packets(count, address, is_work)
  local queue = false
  for _ = 1, count do queue = Packet.new(queue, address, is_work) end
  return queue
end

local queued, holds = 0, 0
for _ = 1, 60 do
  local scheduler = Scheduler.new()
  IdleTask.new(scheduler, 10000)
  WorkerTask.new(scheduler, packets(2, WORKER, true))
  HandlerTask.new(scheduler, packets(3, DEVICE_A, false))
  HandlerTask.new(scheduler, packets(3, DEVICE_B, false))
  DeviceTask.new(scheduler)
  DeviceTask.new(scheduler)
  scheduler:run()
  queued = queued + scheduler.queued
  holds = holds + scheduler.holds
end
print(string.format("%d %d", queued, holds))
