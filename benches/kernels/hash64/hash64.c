// 64-bit hashing: keys from splitmix64, each replaced again and again by FNV-1a of its bytes.
#include <inttypes.h>
#include <stdio.h>

enum { N = 100000, BATCHES = 60, PASSES = 4 };
static uint64_t keys[N];

static void splitmix64(uint64_t state) {
    for (int i = 0; i < N; i++) {
        uint64_t z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        keys[i] = z ^ (z >> 31);
    }
}

static uint64_t fnv1a(uint64_t key) {
    uint64_t hash = 0xCBF29CE484222325;
    for (int shift = 0; shift < 64; shift += 8) {
        hash = (hash ^ ((key >> shift) & 0xFF)) * 0x100000001B3;
    }
    return hash;
}

int main(void) {
    uint64_t digest = 0;
    for (int batch = 0; batch < BATCHES; batch++) {
        splitmix64(batch);
        for (int pass = 0; pass < PASSES; pass++) {
            for (int i = 0; i < N; i++) keys[i] = fnv1a(keys[i]);
        }
        for (int i = 0; i < N; i++) digest += keys[i];
    }
    printf("%016" PRIx64 "\n", digest);
}
