// Pi, and the mean distance from a square's corner, sampled with a 32-bit xorshift generator.
#include <math.h>
#include <stdint.h>
#include <stdio.h>

enum { SAMPLES = 30000000 };

static double uniform(uint32_t *state) {
    uint32_t x = *state;
    x ^= x << 13;
    x ^= x >> 17;
    x ^= x << 5;
    *state = x;
    return x / 4294967296.0;
}

int main(void) {
    uint32_t state = 2463534242;
    int inside = 0;
    double distance = 0;
    for (int i = 0; i < SAMPLES; i++) {
        double x = uniform(&state), y = uniform(&state), r = sqrt(x * x + y * y);
        inside += r < 1;
        distance += r;
    }
    printf("%.9f %.12f\n", 4.0 * inside / SAMPLES, distance / SAMPLES);
}
