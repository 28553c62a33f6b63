// The even numbers whose least Goldbach prime sets a record, from a sieve of Eratosthenes.
#include <stdio.h>

enum { LIMIT = 12000000 };
static unsigned char composite[LIMIT + 1];
static int primes[LIMIT / 8];

int main(void) {
    composite[0] = composite[1] = 1;
    for (int p = 2; p * p <= LIMIT; p++) {
        if (composite[p]) continue;
        for (int m = p * p; m <= LIMIT; m += p) composite[m] = 1;
    }
    int count = 0, record = 0;
    for (int n = 2; n <= LIMIT; n++) {
        primes[count] = n;
        count += !composite[n];
    }
    long long total = 0;
    for (int n = 4; n <= LIMIT; n += 2) {
        const int *p = primes;
        while (composite[n - *p]) p++;
        total += *p;
        if (*p > record) printf("%d %d\n", n, record = *p);
    }
    printf("%d %lld\n", count, total);
}
