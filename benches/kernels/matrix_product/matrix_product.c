// Powers of a Markov chain's matrix, by the textbook product in i-j-k order.
#include <stdio.h>
#include <string.h>

enum { N = 200, STEPS = 40 };

static void multiply(double (*restrict a)[N], double (*restrict b)[N], double (*restrict c)[N]) {
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++) {
            double total = 0;
            for (int k = 0; k < N; k++) total += a[i][k] * b[k][j];
            c[i][j] = total;
        }
    }
}

int main(void) {
    static double chain[N][N], powers[2][N][N];
    for (int i = 0; i < N; i++) {
        double weight = 0;
        for (int j = 0; j < N; j++) chain[i][j] = (i * j + 3 * i + j) % 23 + 1;
        chain[i][i] += 20000;
        for (int j = 0; j < N; j++) weight += chain[i][j];
        for (int j = 0; j < N; j++) chain[i][j] /= weight;
    }
    memcpy(powers[0], chain, sizeof chain);
    for (int step = 0; step < STEPS; step++) {
        multiply(powers[step % 2], chain, powers[1 - step % 2]);
    }
    double (*power)[N] = powers[STEPS % 2], trace = 0;
    for (int i = 0; i < N; i++) trace += power[i][i];
    printf("%.12f %.12f\n", trace, power[1][2]);
}
