total: int = 0
largest: int = 0
for pass_number in range(150):
    limit = 100000 + pass_number * 100
    is_prime: list[bool] = [True] * (limit + 1)
    for i in range(2, limit + 1):
        if is_prime[i]:
            total += 1
            largest = i
            for multiple in range(i * 2, limit + 1, i):
                is_prime[multiple] = False
print(total, largest)
