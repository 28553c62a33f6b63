// Edges in frames of grey pixels: a 3 by 3 Gaussian blur, then Sobel's filter, on flat ints.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { W = 640, H = 480, FRAMES = 80 };

static void draw(uint8_t *image, int frame) {
    for (int y = 0; y < H; y++) {
        for (int x = 0; x < W; x++) image[y * W + x] = ((x + frame) * y >> 5) ^ (x + 3 * y);
    }
}

static void blur(const uint8_t *restrict a, uint8_t *restrict out) {
    for (int y = 1; y < H - 1; y++) {
        for (int x = 1; x < W - 1; x++) {
            int p = y * W + x;
            int corners = a[p - W - 1] + a[p - W + 1] + a[p + W - 1] + a[p + W + 1];
            int sides = a[p - W] + a[p - 1] + a[p + 1] + a[p + W];
            out[p] = (corners + 2 * sides + 4 * a[p]) >> 4;
        }
    }
}

static void sobel(const uint8_t *restrict a, uint8_t *restrict out) {
    for (int y = 1; y < H - 1; y++) {
        for (int x = 1; x < W - 1; x++) {
            int p = y * W + x;
            int falling = a[p + W + 1] - a[p - W - 1], rising = a[p - W + 1] - a[p + W - 1];
            int gx = falling + rising + 2 * (a[p + 1] - a[p - 1]);
            int gy = falling - rising + 2 * (a[p + W] - a[p - W]);
            int strength = abs(gx) + abs(gy);
            out[p] = strength < 255 ? strength : 255;
        }
    }
}

int main(void) {
    static uint8_t image[W * H], blurred[W * H], edges[W * H];
    long long total = 0;
    for (int frame = 0; frame < FRAMES; frame++) {
        draw(image, frame);
        blur(image, blurred);
        sobel(blurred, edges);
        for (int p = 0; p < W * H; p++) total += edges[p];
    }
    printf("%lld\n", total);
}
