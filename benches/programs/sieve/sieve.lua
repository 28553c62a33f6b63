local total, largest = 0, 0
for pass = 0, 150 - 1 do
  local limit = 100000 + pass * 100
  local is_prime = {}
  for i = 1, limit do is_prime[i] = true end
  for i = 2, limit do
    if is_prime[i] then
      total = total + 1
      largest = i
      for multiple = i * 2, limit, i do is_prime[multiple] = false end
    end
  end
end
print(string.format("%d %d", total, largest))
