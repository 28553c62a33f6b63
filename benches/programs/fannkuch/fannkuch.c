#include <stdbool.h>
#include <stdio.h>

static void swap(long *items, long i, long j) {
    long held = items[i];
    items[i] = items[j];
    items[j] = held;
}

static void reverse_part(long *items, long low, long high) {
    while (low < high) swap(items, low++, high--);
}

static bool next_permutation(long *items, long n) {
    long i = n - 2;
    while (i >= 0 && items[i] > items[i + 1]) i--;
    if (i < 0) return false;
    long j = n - 1;
    while (items[j] < items[i]) j--;
    swap(items, i, j);
    reverse_part(items, i + 1, n - 1);
    return true;
}

static void fannkuch(long n) {
    long order[n], stack[n], total = 0, most = 0;
    for (long i = 0; i < n; i++) order[i] = i;
    do {
        for (long i = 0; i < n; i++) stack[i] = order[i];
        long flips = 0;
        while (stack[0] != 0) {
            reverse_part(stack, 0, stack[0]);
            flips++;
        }
        total += flips;
        if (flips > most) most = flips;
    } while (next_permutation(order, n));
    printf("%ld %ld\n", total, most);
}

int main(void) {
    for (int pass = 0; pass < 5; pass++) fannkuch(9);
}
