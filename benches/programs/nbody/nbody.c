#include <math.h>
#include <stdio.h>

typedef struct {
    double x, y, z, vx, vy, vz, mass;
} Body;

static void advance(Body *bodies, int n, double dt) {
    for (Body *a = bodies; a < bodies + n; a++) {
        for (Body *b = a + 1; b < bodies + n; b++) {
            double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
            double squared = dx * dx + dy * dy + dz * dz;
            double pull = dt / (squared * sqrt(squared));
            a->vx -= dx * b->mass * pull;
            a->vy -= dy * b->mass * pull;
            a->vz -= dz * b->mass * pull;
            b->vx += dx * a->mass * pull;
            b->vy += dy * a->mass * pull;
            b->vz += dz * a->mass * pull;
        }
    }
    for (Body *body = bodies; body < bodies + n; body++) {
        body->x += dt * body->vx;
        body->y += dt * body->vy;
        body->z += dt * body->vz;
    }
}

static double energy(const Body *bodies, int n) {
    double total = 0;
    for (const Body *a = bodies; a < bodies + n; a++) {
        total += 0.5 * a->mass * (a->vx * a->vx + a->vy * a->vy + a->vz * a->vz);
        for (const Body *b = a + 1; b < bodies + n; b++) {
            double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
            total -= a->mass * b->mass / sqrt(dx * dx + dy * dy + dz * dz);
        }
    }
    return total;
}

int main(void) {
    Body bodies[] = {
        {0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 39.5},
        {5.2, 0.0, 0.1, 0.0, 2.75, 0.02, 0.038},
        {0.0, 9.5, -0.4, -2.04, 0.0, 0.01, 0.011},
        {-19.2, 0.0, 0.2, 0.0, -1.43, -0.01, 0.0017},
        {0.0, -30.1, 0.3, 1.14, 0.0, 0.03, 0.002},
    };
    int n = sizeof bodies / sizeof *bodies;
    printf("%.9f\n", energy(bodies, n));
    for (long step = 0; step < 1200000; step++) advance(bodies, n, 0.01);
    printf("%.9f\n", energy(bodies, n));
}
