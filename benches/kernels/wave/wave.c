// A plucked string with fixed ends: the wave equation in one dimension, by leapfrog steps.
#include <stdio.h>

enum { N = 4000, STEPS = 60000 };

static void step(const double *restrict before, const double *restrict now,
                 double *restrict after, double c2) {
    for (int i = 1; i < N - 1; i++) {
        after[i] = 2 * now[i] - before[i] + c2 * (now[i + 1] - 2 * now[i] + now[i - 1]);
    }
}

int main(void) {
    static double levels[3][N];
    double *before = levels[0], *now = levels[1], *after = levels[2];
    for (int i = 1; i < N - 1; i++) {
        double x = (double)i / (N - 1);
        before[i] = now[i] = x * x * (1 - x);
    }
    for (int t = 0; t < STEPS; t++) {
        step(before, now, after, 0.81);
        double *spare = before;
        before = now;
        now = after;
        after = spare;
    }
    double squares = 0;
    for (int i = 0; i < N; i++) squares += now[i] * now[i];
    printf("%.9f %.9f\n", squares, now[N / 3]);
}
