-- Lua has no bound methods, so `bind` makes a closure of an object and its method.
local EVENTS = 1000000
local TOPICS = { "sale", "refund", "delivery" }
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

local function bind(object, method)
  return function(amount) return method(object, amount) end
end

local function class()
  local methods = {}
  methods.__index = methods
  return methods
end

local Dispatcher, Till, Shelf, Monitor = class(), class(), class(), class()

function Dispatcher:on(topic, handler)
  self.handlers[topic] = self.handlers[topic] or {}
  table.insert(self.handlers[topic], handler)
end

function Dispatcher:emit(topic, amount)
  for _, handler in ipairs(self.handlers[topic]) do handler(amount) end
end

function Till:take(amount) self.cash = self.cash + amount * self.price end

function Till:give_back(amount) self.cash = self.cash - amount * self.price end

function Shelf:remove(amount) self.stock = math.max(0, self.stock - amount) end

function Shelf:add(amount) self.stock = self.stock + amount end

function Monitor:check(amount)
  if amount > self.limit then self.alerts = self.alerts + 1 end
end

function Monitor:note() self.seen = self.seen + 1 end

local events, branches = setmetatable({ handlers = {} }, Dispatcher), {}
for i = 0, 3 do
  local till = setmetatable({ price = 3 + i, cash = 0 }, Till)
  local shelf = setmetatable({ stock = 0 }, Shelf)
  local monitor = setmetatable({ limit = 10 + 2 * i, alerts = 0, seen = 0 }, Monitor)
  branches[i + 1] = { till = till, shelf = shelf, monitor = monitor }
  events:on("sale", bind(till, till.take))
  events:on("sale", bind(shelf, shelf.remove))
  events:on("sale", bind(monitor, monitor.note))
  events:on("refund", bind(till, till.give_back))
  events:on("refund", bind(monitor, monitor.check))
  events:on("delivery", bind(shelf, shelf.add))
  events:on("delivery", bind(monitor, monitor.check))
end
for _ = 1, EVENTS do events:emit(TOPICS[below(3) + 1], 1 + below(20)) end
for _, b in ipairs(branches) do
  print(string.format("%d %d %d %d", b.till.cash, b.shelf.stock, b.monitor.alerts, b.monitor.seen))
end
