// The 0/1 knapsack problem, on one table of ints that is filled from the top down.
#include <stdint.h>
#include <stdio.h>

enum { ITEMS = 5000, CAPACITY = 60000 };
static int best[CAPACITY + 1];

static void offer(int weight, int value) {
    for (int room = CAPACITY; room >= weight; room--) {
        int taken = best[room - weight] + value;
        best[room] = taken > best[room] ? taken : best[room];
    }
}

int main(void) {
    uint64_t state = 7;
    for (int i = 0; i < ITEMS; i++) {
        state = state * 48271 % 2147483647;
        int weight = 20 + state % 400;
        offer(weight, weight * 3 + state / 400 % 200);
    }
    long long total = 0;
    for (int room = 0; room <= CAPACITY; room++) total += best[room];
    printf("%d %lld\n", best[CAPACITY], total);
}
