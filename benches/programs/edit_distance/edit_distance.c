#include <stdio.h>
#include <stdlib.h>

static long state = 1;

static void fill_randomly(long *items, long length) {
    for (long i = 0; i < length; i++) {
        state = state * 16807 % 2147483647;
        items[i] = state % 4;
    }
}

static long min(long a, long b) {
    return a < b ? a : b;
}

static long distance(const long *a, long a_length, const long *b, long b_length) {
    long (*table)[b_length + 1] = calloc(a_length + 1, sizeof *table);
    for (long i = 0; i <= a_length; i++) table[i][0] = i;
    for (long j = 0; j <= b_length; j++) table[0][j] = j;
    for (long i = 1; i <= a_length; i++) {
        for (long j = 1; j <= b_length; j++) {
            long cost = a[i - 1] != b[j - 1];
            table[i][j] = min(min(table[i - 1][j] + 1, table[i][j - 1] + 1), table[i - 1][j - 1] + cost);
        }
    }
    long result = table[a_length][b_length];
    free(table);
    return result;
}

int main(void) {
    long total = 0, a[400], b[380];
    for (int pair = 0; pair < 100; pair++) {
        fill_randomly(a, 400);
        fill_randomly(b, 380);
        total += distance(a, 400, b, 380);
    }
    printf("%ld\n", total);
}
