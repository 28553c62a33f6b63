// Denoising a signal at many thresholds, by the Daubechies-4 wavelet transform and its inverse.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { SIZE = 8192, TRIALS = 3000 };
#define H0 ((1 + sqrt(3)) / (4 * sqrt(2)))
#define H1 ((3 + sqrt(3)) / (4 * sqrt(2)))
#define H2 ((3 - sqrt(3)) / (4 * sqrt(2)))
#define H3 ((1 - sqrt(3)) / (4 * sqrt(2)))
static double clean[SIZE], noisy[SIZE], a[SIZE], work[SIZE + 2];

static void transform(void) {
    for (int n = SIZE; n >= 4; n /= 2) {
        memcpy(work, a, n * sizeof *a);
        work[n] = a[0];
        work[n + 1] = a[1];
        for (int i = 0, half = n / 2; i < half; i++) {
            double p = work[2 * i], q = work[2 * i + 1], r = work[2 * i + 2], s = work[2 * i + 3];
            a[i] = H0 * p + H1 * q + H2 * r + H3 * s;
            a[half + i] = H3 * p - H2 * q + H1 * r - H0 * s;
        }
    }
}

static void invert(void) {
    for (int n = 4; n <= SIZE; n *= 2) {
        memcpy(work, a, n * sizeof *a);
        int half = n / 2;
        double p = work[half - 1], q = work[n - 1];
        for (int i = 0; i < half; i++) {
            double r = work[i], s = work[half + i];
            a[2 * i] = H2 * p + H1 * q + H0 * r + H3 * s;
            a[2 * i + 1] = H3 * p - H0 * q + H1 * r - H2 * s;
            p = r;
            q = s;
        }
    }
}

int main(void) {
    uint64_t state = 9;
    for (int i = 0; i < SIZE; i++) {
        clean[i] = (i % 1500 / 750.0 - 1) * ((double)i / SIZE);
        state = state * 16807 % 2147483647;
        noisy[i] = clean[i] + (state / 2147483647.0 - 0.5) * 0.4;
    }
    int best = 0;
    double least = INFINITY, total = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double threshold = trial / 5000.0, error = 0;
        memcpy(a, noisy, sizeof a);
        transform();
        for (int i = 2; i < SIZE; i++) a[i] = fabs(a[i]) < threshold ? 0 : a[i];
        invert();
        for (int i = 0; i < SIZE; i++) error += (a[i] - clean[i]) * (a[i] - clean[i]);
        total += error;
        if (error < least) best = trial, least = error;
    }
    printf("%d %.8f %.5f\n", best, least, total);
}
