// Poisson's equation on a grid, by conjugate gradients on a sparse (CSR) matrix.
#include <stdio.h>

enum { SIDE = 120, N = SIDE * SIDE, LOADS = 4 };
static int starts[N + 1], columns[5 * N], count;
static double values[5 * N], b[N], x[N], q[N], r[N], p[N];

static void add(int column, double value) {
    columns[count] = column;
    values[count++] = value;
}

static void laplacian(void) {
    for (int i = 0; i < N; i++) {
        if (i >= SIDE) add(i - SIDE, -1);
        if (i % SIDE > 0) add(i - 1, -1);
        add(i, 4);
        if (i % SIDE < SIDE - 1) add(i + 1, -1);
        if (i < N - SIDE) add(i + SIDE, -1);
        starts[i + 1] = count;
    }
}

static void times(const double *restrict from, double *restrict to) {
    for (int i = 0; i < N; i++) {
        double total = 0;
        for (int k = starts[i]; k < starts[i + 1]; k++) total += values[k] * from[columns[k]];
        to[i] = total;
    }
}

static double dot(const double *u, const double *v) {
    double total = 0;
    for (int i = 0; i < N; i++) total += u[i] * v[i];
    return total;
}

static int solve(void) {
    for (int i = 0; i < N; i++) {
        x[i] = 0;
        r[i] = p[i] = b[i];
    }
    int steps = 0;
    for (double residual = dot(r, r); residual > 1e-16; steps++) {
        times(p, q);
        double alpha = residual / dot(p, q);
        for (int i = 0; i < N; i++) {
            x[i] += alpha * p[i];
            r[i] -= alpha * q[i];
        }
        double next = dot(r, r), beta = next / residual;
        for (int i = 0; i < N; i++) p[i] = r[i] + beta * p[i];
        residual = next;
    }
    return steps;
}

int main(void) {
    laplacian();
    for (int load = 0; load < LOADS; load++) {
        for (int i = 0; i < N; i++) b[i] = (i * 7 % (11 + load) + 1) / 1000.0;
        int steps = solve();
        printf("%d %.9f\n", steps, dot(x, b));
    }
}
