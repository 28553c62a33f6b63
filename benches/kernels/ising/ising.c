// The Ising model at several temperatures, by Metropolis sweeps with a 64-bit congruential generator.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { N = 100, SWEEPS = 500 };
static int8_t spins[N][N];

int main(void) {
    static const double chances[] = {0.12, 0.15, 0.17, 0.19, 0.25};
    uint64_t state = 12345;
    for (int t = 0; t < 5; t++) {
        double chance = chances[t], limits[2] = {chance * 0x1p53, chance * chance * 0x1p53};
        int flips = 0, magnetism = 0;
        memset(spins, 1, sizeof spins);
        for (int step = 0; step < SWEEPS; step++) {
            for (int i = 0; i < N; i++) {
                int8_t *row = spins[i];
                const int8_t *up = spins[(i + N - 1) % N], *down = spins[(i + 1) % N];
                for (int j = 0; j < N; j++) {
                    int field = up[j] + down[j] + row[j ? j - 1 : N - 1] + row[j < N - 1 ? j + 1 : 0];
                    int half_cost = row[j] * field;
                    if (half_cost > 0) {
                        state = state * 6364136223846793005u + 1442695040888963407u;
                        if ((int64_t)(state >> 11) >= limits[half_cost >> 2]) continue;
                    }
                    row[j] = -row[j];
                    flips++;
                }
            }
            int total = 0;
            for (int i = 0; i < N; i++) {
                for (int j = 0; j < N; j++) total += spins[i][j];
            }
            magnetism += abs(total);
        }
        printf("%.2f %d %d\n", chance, flips, magnetism);
    }
}
