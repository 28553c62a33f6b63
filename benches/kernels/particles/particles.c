// Particles that fall through air and bounce off the walls of a box.
#include <stdio.h>

enum { N = 2000, STEPS = 25000 };

typedef struct {
    double x, y, vx, vy, mass;
    int bounces;
} Particle;

static void move(Particle *p, double dt) {
    double drag = 0.01 / p->mass;
    p->vx -= drag * p->vx * dt;
    p->vy -= (9.81 + drag * p->vy) * dt;
    p->x += p->vx * dt;
    p->y += p->vy * dt;
    if (p->x < 0 || p->x > 100) {
        p->vx = -p->vx;
        p->bounces++;
    }
    if (p->y < 0) {
        p->y = -p->y;
        p->vy = -p->vy;
        p->bounces++;
    }
}

int main(void) {
    static Particle particles[N];
    for (int i = 0; i < N; i++) {
        particles[i] = (Particle){
            .x = i % 97 + 1.5, .y = i % 89 + 10.5, .vx = i % 41 - 20.25, .mass = 1 + i % 7 / 2.0};
    }
    for (int step = 0; step < STEPS; step++) {
        for (int i = 0; i < N; i++) move(&particles[i], 0.001);
    }
    double energy = 0;
    int bounces = 0;
    for (Particle *p = particles; p < particles + N; p++) {
        energy += p->mass * (0.5 * (p->vx * p->vx + p->vy * p->vy) + 9.81 * p->y);
        bounces += p->bounces;
    }
    printf("%.6f %d\n", energy, bounces);
}
