#include <stdio.h>

static long escape(double cr, double ci, long limit) {
    double x = 0, y = 0;
    for (long n = 0; n < limit; n++) {
        if (x * x + y * y > 4) return n;
        double next_x = x * x - y * y + cr;
        y = 2 * x * y + ci;
        x = next_x;
    }
    return limit;
}

static void survey(long size, long limit) {
    long inside = 0, steps = 0;
    for (long row = 0; row < size; row++) {
        for (long column = 0; column < size; column++) {
            long n = escape(2.5 * column / size - 2, 2.5 * row / size - 1.25, limit);
            if (n == limit) inside++;
            steps += n;
        }
    }
    printf("%ld %ld\n", inside, steps);
}

int main(void) {
    survey(900, 200);
}
