local min = math.min

local function Entry(amount, earlier)
  return { amount = amount, earlier = earlier }
end

local Account = {}
Account.__index = Account

function Account.new(id)
  return setmetatable({ limits = { id % 100, 500 }, latest = Entry(id % 10, nil) }, Account)
end

function Account:record(amount)
  self.latest.earlier = nil
  self.latest = Entry(min(amount + self.limits[1], self.limits[2]), self.latest)
end

local function simulate(count, payments)
  local accounts = {}
  for id = 0, count - 1 do accounts[id + 1] = Account.new(id) end
  local state = 1
  for i = 0, payments - 1 do
    state = (state * 1021 + 12345) % 1048573
    accounts[state % count + 1]:record(i % 1000)
  end
  local total = 0
  for _, account in ipairs(accounts) do
    local entry = account.latest
    while entry do
      total = total + entry.amount
      entry = entry.earlier
    end
  end
  return total
end

print(simulate(200000, 200000))
