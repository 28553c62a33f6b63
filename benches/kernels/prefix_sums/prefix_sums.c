// The richest square of each size in grids of ints, from a table of prefix sums.
#include <stdio.h>

enum { N = 300, M = N + 1, TURNS = 500 };
static int grid[N * N], table[M * M];

static void summed_areas(void) {
    for (int i = 0; i < N; i++) {
        int running = 0;
        for (int j = 0; j < N; j++) {
            running += grid[i * N + j];
            table[(i + 1) * M + j + 1] = table[i * M + j + 1] + running;
        }
    }
}

static int richest_square(int size) {
    int best = -1000000;
    for (int i = 0; i + size <= N; i++) {
        const int *top = table + i * M, *bottom = top + size * M;
        for (int j = 0; j + size <= N; j++) {
            int total = bottom[j + size] - top[j + size] - bottom[j] + top[j];
            if (total > best) best = total;
        }
    }
    return best;
}

int main(void) {
    static const int sizes[] = {3, 10, 30, 100};
    for (long long p = 0; p < N * N; p++) grid[p] = p * p % 1009 % 19 - 9;
    long long total = 0;
    for (int turn = 0; turn < TURNS; turn++) {
        for (int p = turn % N; p < N * N; p += N + 1) grid[p] = (p + turn) % 19 - 9;
        summed_areas();
        for (int s = 0; s < 4; s++) total += richest_square(sizes[s]);
    }
    printf("%lld\n", total);
}
