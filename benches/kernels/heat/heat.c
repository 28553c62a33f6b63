// Heat spreading over a plate: a five-point stencil on a grid of rows.
#include <stdio.h>

enum { N = 200, STEPS = 5000 };

static void make_plate(double plate[N][N]) {
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++) plate[i][j] = 20.0 + (i * 7 + j * 13) % 10;
    }
    for (int j = 0; j < N; j++) plate[0][j] = 100.0;
}

static void step(double (*restrict u)[N], double (*restrict v)[N], double alpha) {
    for (int i = 1; i < N - 1; i++) {
        for (int j = 1; j < N - 1; j++) {
            double around = u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1];
            v[i][j] = u[i][j] + alpha * (around - 4 * u[i][j]);
        }
    }
}

int main(void) {
    static double plates[2][N][N];
    make_plate(plates[0]);
    make_plate(plates[1]);
    for (int t = 0; t < STEPS; t++) step(plates[t % 2], plates[1 - t % 2], 0.2);
    double (*u)[N] = plates[STEPS % 2], total = 0;
    for (int i = 0; i < N; i++) {
        double row = 0;
        for (int j = 0; j < N; j++) row += u[i][j];
        total += row;
    }
    printf("%.9f %.9f\n", total / (N * N), u[N / 4][N / 2]);
}
