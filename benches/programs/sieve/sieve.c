#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    long total = 0, largest = 0;
    for (long pass = 0; pass < 150; pass++) {
        long limit = 100000 + pass * 100;
        bool *is_prime = malloc(limit + 1);
        for (long i = 0; i <= limit; i++) is_prime[i] = true;
        for (long i = 2; i <= limit; i++) {
            if (is_prime[i]) {
                total++;
                largest = i;
                for (long multiple = i * 2; multiple <= limit; multiple += i) is_prime[multiple] = false;
            }
        }
        free(is_prime);
    }
    printf("%ld %ld\n", total, largest);
}
