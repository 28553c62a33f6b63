// Histograms of bell-shaped measurements, with counts and sums, for many numbers of bins.
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { N = 500000, MOST_BINS = 1050 };
static double samples[N], sums[MOST_BINS];
static int counts[MOST_BINS];

int main(void) {
    uint32_t state = 12345;
    double low = 4, high = 0;
    for (int i = 0; i < N; i++) {
        double total = 0;
        for (int draw = 0; draw < 4; draw++) {
            state = state * 1664525 + 1013904223;
            total += state / 4294967296.0;
        }
        samples[i] = total;
        if (total < low) low = total;
        if (total > high) high = total;
    }
    int fullest = 0;
    double modes = 0;
    for (int bins = 50; bins < MOST_BINS; bins += 4) {
        memset(counts, 0, sizeof counts);
        memset(sums, 0, sizeof sums);
        double scale = bins / (high - low);
        for (int i = 0; i < N; i++) {
            int bin = (samples[i] - low) * scale;
            if (bin == bins) bin = bins - 1;
            counts[bin]++;
            sums[bin] += samples[i];
        }
        int peak = 0;
        for (int bin = 1; bin < bins; bin++) {
            if (counts[bin] > counts[peak]) peak = bin;
        }
        fullest += counts[peak];
        modes += sums[peak] / counts[peak];
    }
    printf("%d %.9f\n", fullest, modes);
}
