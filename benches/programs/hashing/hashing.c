#include <inttypes.h>
#include <stdio.h>

static uint32_t fnv(const uint8_t *bytes, long length, uint32_t hash) {
    for (long i = 0; i < length; i++) hash = (hash ^ bytes[i]) * 16777619;
    return hash;
}

static uint32_t one_at_a_time(const uint8_t *bytes, long length, uint32_t hash) {
    for (long i = 0; i < length; i++) {
        hash += bytes[i];
        hash += hash << 10;
        hash ^= hash >> 6;
    }
    return hash;
}

int main(void) {
    uint8_t bytes[10000];
    for (long i = 0; i < 10000; i++) bytes[i] = (i * i + 7 * i) % 251;
    uint32_t first = 2166136261, second = 0;
    for (int pass = 0; pass < 4000; pass++) {
        first = fnv(bytes, sizeof bytes, first);
        second = one_at_a_time(bytes, sizeof bytes, second);
    }
    printf("%" PRIu32 " %" PRIu32 "\n", first, second);
}
