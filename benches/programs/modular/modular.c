#include <stdbool.h>
#include <stdio.h>

static long power_mod(long base, long exponent, long modulus) {
    long result = 1;
    while (exponent > 0) {
        if (exponent % 2 == 1) result = result * base % modulus;
        base = base * base % modulus;
        exponent /= 2;
    }
    return result;
}

static bool passes(long n, long witness) {
    long odd = n - 1, halvings = 0;
    while (odd % 2 == 0) {
        odd /= 2;
        halvings++;
    }
    long x = power_mod(witness, odd, n);
    if (x == 1) return true;
    for (long i = 0; i < halvings; i++) {
        if (x == n - 1) return true;
        x = x * x % n;
    }
    return false;
}

int main(void) {
    long count = 0, checksum = 0;
    for (long n = 50000001; n < 51000000; n += 2) {
        if (passes(n, 2) && passes(n, 7) && passes(n, 61)) {
            count++;
            checksum = (checksum * 31 + n) % 1000000007;
        }
    }
    printf("%ld %ld\n", count, checksum);
}
