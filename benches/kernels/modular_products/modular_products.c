// Binomial coefficients from factorials, and a product of polynomials, modulo primes near 1e9.
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { LARGER = 500000, SMALLER = 400000, TERMS = 4000 };

static uint64_t power(uint64_t base, uint64_t exponent, uint64_t m) {
    uint64_t result = 1;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2) result = result * base % m;
        base = base * base % m;
    }
    return result;
}

static void binomials(uint32_t *row, uint64_t n, uint64_t m) {
    static uint32_t factorial[LARGER + 1], inverse[LARGER + 1];
    factorial[0] = 1;
    for (uint64_t i = 1; i <= n; i++) factorial[i] = factorial[i - 1] * i % m;
    inverse[n] = power(factorial[n], m - 2, m);
    for (uint64_t i = n; i > 0; i--) inverse[i - 1] = inverse[i] * i % m;
    for (int k = 0; k < TERMS; k++) {
        row[k] = (uint64_t)factorial[n] * inverse[k] % m * inverse[n - k] % m;
    }
}

static void multiply(const uint32_t *a, const uint32_t *b, uint32_t *restrict c, uint64_t m) {
    for (int i = 0; i < TERMS; i++) {
        for (int j = 0; j < TERMS; j++) c[i + j] = (c[i + j] + (uint64_t)a[i] * b[j]) % m;
    }
}

int main(void) {
    // Volatile, so that the modulus is an argument here too, and never a constant.
    static const volatile uint32_t primes[] = {1000000007, 1000000009, 998244353};
    static uint32_t a[TERMS], b[TERMS], product[2 * TERMS - 1];
    for (int p = 0; p < 3; p++) {
        uint64_t m = primes[p], total = 0;
        binomials(a, LARGER, m);
        binomials(b, SMALLER, m);
        memset(product, 0, sizeof product);
        multiply(a, b, product, m);
        for (int i = 0; i < 2 * TERMS - 1; i++) total += product[i];
        printf("%" PRIu32 " %" PRIu64 "\n", product[TERMS - 1], total % m);
    }
}
