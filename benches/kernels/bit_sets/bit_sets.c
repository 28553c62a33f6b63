// Which nodes of a graph reach which: Warshall's closure on rows of bits packed into words.
#include <stdint.h>
#include <stdio.h>

enum { N = 4096, WORDS = N / 64 };
// The padding keeps a column of words from falling into a few sets of the cache.
static uint64_t reach[N][WORDS + 8];

static void unite(uint64_t *restrict row, const uint64_t *restrict other) {
    for (int w = 0; w < WORDS; w++) row[w] |= other[w];
}

int main(void) {
    uint64_t state = 5;
    for (int i = 0; i < N; i++) {
        for (int edge = 0; edge < i % 9; edge++) {
            state = state * 48271 % 2147483647;
            int j = state % N;
            reach[i][j >> 6] |= UINT64_C(1) << (j & 63);
        }
    }
    for (int k = 0; k < N; k++) {
        for (int i = 0; i < N; i++) {
            if (i != k && reach[i][k >> 6] >> (k & 63) & 1) unite(reach[i], reach[k]);
        }
    }
    long long pairs = 0;
    for (int i = 0; i < N; i++) {
        for (int w = 0; w < WORDS; w++) pairs += __builtin_popcountll(reach[i][w]);
    }
    printf("%lld\n", pairs);
}
