#include <stdbool.h>
#include <stdio.h>

static long place(long row, long n, bool *columns, bool *rising, bool *falling) {
    if (row == n) return 1;
    long count = 0;
    for (long column = 0; column < n; column++) {
        long up = row + column;
        long down = row - column + n;
        if (!columns[column] && !rising[up] && !falling[down]) {
            columns[column] = rising[up] = falling[down] = true;
            count += place(row + 1, n, columns, rising, falling);
            columns[column] = rising[up] = falling[down] = false;
        }
    }
    return count;
}

int main(void) {
    for (long n = 8; n < 13; n++) {
        bool columns[16] = {0}, rising[32] = {0}, falling[32] = {0};
        printf("%ld %ld\n", n, place(0, n, columns, rising, falling));
    }
}
