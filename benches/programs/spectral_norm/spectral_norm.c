#include <math.h>
#include <stdio.h>
#include <string.h>

static double entry(long i, long j) {
    return 1 / ((i + j) * (i + j + 1) / 2.0 + i + 1);
}

static void times(const double *v, double *result, long n) {
    for (long i = 0; i < n; i++) {
        double total = 0;
        for (long j = 0; j < n; j++) total += entry(i, j) * v[j];
        result[i] = total;
    }
}

static void times_transposed(const double *v, double *result, long n) {
    for (long i = 0; i < n; i++) {
        double total = 0;
        for (long j = 0; j < n; j++) total += entry(j, i) * v[j];
        result[i] = total;
    }
}

static double spectral_norm(long n) {
    double u[n], v[n], between[n];
    for (long i = 0; i < n; i++) u[i] = 1;
    for (int step = 0; step < 20; step++) {
        memcpy(v, u, sizeof u);
        times(v, between, n);
        times_transposed(between, u, n);
    }
    double uv = 0, vv = 0;
    for (long i = 0; i < n; i++) {
        uv += u[i] * v[i];
        vv += v[i] * v[i];
    }
    return sqrt(uv / vv);
}

int main(void) {
    printf("%.9f\n", spectral_norm(1500));
}
