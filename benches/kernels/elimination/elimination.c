// Dense linear systems, solved by Gaussian elimination with partial pivoting.
#include <math.h>
#include <stdint.h>
#include <stdio.h>

enum { N = 360, SYSTEMS = 14 };
static uint64_t state = 1;

static double uniform(void) {
    state = state * 48271 % 2147483647;
    return (int64_t)state / 2147483647.0 - 0.5;
}

static void subtract(double *restrict row, const double *restrict top, double factor, int from) {
    for (int j = from; j < N; j++) row[j] -= factor * top[j];
}

static void solve(double **a, double *b, double *x) {
    for (int k = 0; k < N; k++) {
        int pivot = k;
        for (int i = k + 1; i < N; i++) {
            if (fabs(a[i][k]) > fabs(a[pivot][k])) pivot = i;
        }
        double *top = a[pivot], right = b[pivot];
        a[pivot] = a[k];
        b[pivot] = b[k];
        a[k] = top;
        b[k] = right;
        for (int i = k + 1; i < N; i++) {
            double factor = a[i][k] / top[k];
            subtract(a[i], top, factor, k);
            b[i] -= factor * right;
        }
    }
    for (int i = N - 1; i >= 0; i--) {
        double rest = b[i];
        for (int j = i + 1; j < N; j++) rest -= a[i][j] * x[j];
        x[i] = rest / a[i][i];
    }
}

int main(void) {
    static double cells[N][N], *a[N], b[N], x[N];
    double total = 0;
    for (int system = 0; system < SYSTEMS; system++) {
        for (int i = 0; i < N; i++) {
            a[i] = cells[i];
            for (int j = 0; j < N; j++) a[i][j] = uniform();
            b[i] = uniform();
        }
        solve(a, b, x);
        for (int i = 0; i < N; i++) total += fabs(x[i]);
    }
    printf("%.6f\n", total);
}
