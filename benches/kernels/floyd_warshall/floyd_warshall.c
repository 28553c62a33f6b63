// The shortest paths between all pairs of a graph's nodes, on a table of int rows.
#include <stdint.h>
#include <stdio.h>

enum { N = 700, FAR = 1000000000 };
static int dist[N][N];

static void relax(int *restrict row, const int *restrict onward, int first_leg) {
    for (int j = 0; j < N; j++) {
        int through = first_leg + onward[j];
        row[j] = through < row[j] ? through : row[j];
    }
}

int main(void) {
    uint64_t state = 11;
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++) dist[i][j] = FAR;
        for (int edge = 0; edge < 8; edge++) {
            state = state * 48271 % 2147483647;
            dist[i][state % N] = 1 + state / N % 100;
        }
        dist[i][i] = 0;
    }
    for (int k = 0; k < N; k++) {
        for (int i = 0; i < N; i++) {
            if (i != k) relax(dist[i], dist[k], dist[i][k]);
        }
    }
    long long total = 0;
    int longest = 0;
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++) {
            if (dist[i][j] == FAR) continue;
            total += dist[i][j];
            if (dist[i][j] > longest) longest = dist[i][j];
        }
    }
    printf("%lld %d\n", total, longest);
}
