// Global alignment of pairs of DNA strands (Needleman-Wunsch), with a walk back through the table.
#include <stdint.h>
#include <stdio.h>

enum { N = 800, PAIRS = 120, GAP = -2 };
static int table[(N + 1) * (2 * N + 1)];
static uint8_t a[N], b[2 * N];
static uint64_t state = 77;

static int roll(int n) {
    state = state * 48271 % 2147483647;
    return state % n;
}

static int max(int x, int y) { return x > y ? x : y; }
static int score(int x, int y) { return 3 * (x == y) - 1; }

int main(void) {
    int total = 0, gaps = 0;
    for (int pair = 0; pair < PAIRS; pair++) {
        int m = 0;
        for (int i = 0; i < N; i++) a[i] = roll(4);
        for (int i = 0; i < N; i++) {
            int fate = roll(20);
            if (fate == 0) continue;
            if (fate == 1) b[m++] = roll(4);
            b[m++] = fate > 16 ? roll(4) : a[i];
        }
        int (*t)[m + 1] = (void *)table;
        for (int j = 0; j <= m; j++) t[0][j] = j * GAP;
        for (int i = 1; i <= N; i++) {
            const int *up = t[i - 1];
            int *row = t[i], left = row[0] = i * GAP, base = a[i - 1];
            for (int j = 1; j <= m; j++) {
                int best = max(up[j - 1] + score(base, b[j - 1]), up[j] + GAP);
                row[j] = left = max(best, left + GAP);
            }
        }
        int i = N, j = m;
        while (i > 0 && j > 0) {
            if (t[i][j] == t[i - 1][j - 1] + score(a[i - 1], b[j - 1])) i--, j--;
            else if (t[i][j] == t[i - 1][j] + GAP) i--, gaps++;
            else j--, gaps++;
        }
        total += t[N][m];
        gaps += i + j;
    }
    printf("%d %d\n", total, gaps);
}
