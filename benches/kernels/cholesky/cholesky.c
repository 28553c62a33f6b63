// Gaussian-process fits at several length scales, by Cholesky factors and forward substitution.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 500, TRIALS = 10 };
static double l[N][N], xs[N], ys[N], z[N];

static double dot(const double *u, const double *v, int n) {
    double s = 0;
    for (int k = 0; k < n; k++) s += u[k] * v[k];
    return s;
}

int main(void) {
    for (int i = 0; i < N; i++) {
        xs[i] = i / 10.0 + i * 7 % 5 / 100.0;
        ys[i] = abs(i % 60 - 30) / 15.0 - 1 + i * i % 13 / 50.0;
    }
    for (int trial = 1; trial <= TRIALS; trial++) {
        double scale = trial / 4.0, misfit = 0, trace = 0;
        for (int i = 0; i < N; i++) {
            for (int j = 0; j <= i; j++) {
                double d = (xs[i] - xs[j]) / scale;
                l[i][j] = 1 / (1 + d * d);
            }
            l[i][i] += 0.1;
        }
        for (int i = 0; i < N; i++) {
            for (int j = 0; j < i; j++) l[i][j] = (l[i][j] - dot(l[i], l[j], j)) / l[j][j];
            l[i][i] = sqrt(l[i][i] - dot(l[i], l[i], i));
        }
        for (int i = 0; i < N; i++) {
            z[i] = (ys[i] - dot(l[i], z, i)) / l[i][i];
            misfit += z[i] * z[i];
            trace += l[i][i];
        }
        printf("%d %.8f %.8f\n", trial, misfit, trace);
    }
}
