local ROUNDS = 130
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

local Payment = {}
Payment.__index = Payment

function Payment.new(amount, next) return setmetatable({ amount = amount, next = next }, Payment) end

function Payment:total() return self.amount + (self.next and self.next:total() or 0) end

function Payment:length() return 1 + (self.next and self.next:length() or 0) end

local Account = {}
Account.__index = Account

function Account.new(id, amount)
  local account = { id = id, payments = Payment.new(amount, false), left = false, right = false }
  return setmetatable(account, Account)
end

function Account:pay(id, amount)
  if id == self.id then
    self.payments = Payment.new(amount, self.payments)
  elseif id < self.id then
    if self.left then self.left:pay(id, amount) else self.left = Account.new(id, amount) end
  else
    if self.right then self.right:pay(id, amount) else self.right = Account.new(id, amount) end
  end
end

function Account:find(id)
  if id == self.id then return self end
  local child
  if id < self.id then child = self.left else child = self.right end
  return child and child:find(id)
end

function Account:height()
  local left = self.left and self.left:height() or 0
  local right = self.right and self.right:height() or 0
  return 1 + math.max(left, right)
end

local heights, means = 0, 0
for _ = 1, ROUNDS do
  local root = Account.new(250, 0)
  for _ = 1, 5000 do root:pay(below(500), below(100)) end
  for i = 0, 5000 - 1 do
    local account = root:find(below(600))
    if account then
      means = means + math.floor(account.payments:total() / account.payments:length())
    end
    if i % 100 == 0 then heights = heights + root:height() end
  end
end
print(string.format("%d %d", heights, means))
