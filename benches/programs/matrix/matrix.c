#include <stdio.h>
#include <string.h>

enum { N = 160 };
typedef double Matrix[N][N];

static void make_matrix(Matrix rows, long shift) {
    for (long i = 0; i < N; i++) {
        for (long j = 0; j < N; j++) rows[i][j] = ((i * j + shift) % 17 + 0.5) / (8 * N);
    }
}

static void multiply(Matrix a, Matrix b, Matrix product) {
    for (long i = 0; i < N; i++) {
        for (long j = 0; j < N; j++) {
            double total = 0;
            for (long k = 0; k < N; k++) total += a[i][k] * b[k][j];
            product[i][j] = total;
        }
    }
}

int main(void) {
    static Matrix factor, power, product;
    make_matrix(factor, 3);
    make_matrix(power, 5);
    for (int step = 0; step < 24; step++) {
        multiply(power, factor, product);
        memcpy(power, product, sizeof power);
    }
    double trace = 0;
    for (long i = 0; i < N; i++) trace += power[i][i];
    printf("%.9f\n", trace);
}
