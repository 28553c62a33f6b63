// Conway's Game of Life on a torus, from a random soup, with the population now and then.
#include <stdint.h>
#include <stdio.h>
#include <string.h>

// A border of copied cells stands in for the wrapping.
enum { H = 200, W = 300, S = W + 2, GENERATIONS = 3000 };
static uint8_t cells[2][(H + 2) * S];

static void step(uint8_t *restrict g, uint8_t *restrict next) {
    for (int y = 1; y <= H; y++) {
        g[y * S] = g[y * S + W];
        g[y * S + W + 1] = g[y * S + 1];
    }
    memcpy(g, g + H * S, S);
    memcpy(g + (H + 1) * S, g + S, S);
    for (int y = 1; y <= H; y++) {
        const uint8_t *p = g + y * S;
        for (int x = 1; x <= W; x++) {
            uint8_t around = p[x - S - 1] + p[x - S] + p[x - S + 1] + p[x - 1] + p[x + 1] +
                             p[x + S - 1] + p[x + S] + p[x + S + 1];
            next[y * S + x] = (around | p[x]) == 3;
        }
    }
}

int main(void) {
    uint64_t state = 2024;
    for (int y = 1; y <= H; y++) {
        for (int x = 1; x <= W; x++) {
            state = state * 16807 % 2147483647;
            cells[0][y * S + x] = state % 100 < 35;
        }
    }
    for (int generation = 1; generation <= GENERATIONS; generation++) {
        uint8_t *next = cells[generation & 1];
        step(cells[~generation & 1], next);
        if (generation % 300) continue;
        int alive = 0;
        for (int y = 1; y <= H; y++) {
            for (int x = 1; x <= W; x++) alive += next[y * S + x];
        }
        printf("%d %d\n", generation, alive);
    }
}
