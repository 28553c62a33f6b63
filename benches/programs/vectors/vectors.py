from __future__ import annotations


class Vec:
    def __init__(self, x: float, y: float) -> None:
        self.x = x
        self.y = y

    def plus(self, other: Vec) -> Vec:
        return Vec(self.x + other.x, self.y + other.y)

    def minus(self, other: Vec) -> Vec:
        return Vec(self.x - other.x, self.y - other.y)

    def scaled(self, factor: float) -> Vec:
        return Vec(self.x * factor, self.y * factor)

    def dot(self, other: Vec) -> float:
        return self.x * other.x + self.y * other.y


class Particle:
    def __init__(self, position: Vec, velocity: Vec) -> None:
        self.position = position
        self.velocity = velocity

    def step(self, centre: Vec, dt: float) -> None:
        pull = centre.minus(self.position).scaled(0.5)
        self.velocity = self.velocity.plus(pull.scaled(dt))
        self.position = self.position.plus(self.velocity.scaled(dt))
        if self.position.y < 0 and self.velocity.y < 0:
            self.velocity = Vec(self.velocity.x, -self.velocity.y)


def simulate(count: int, steps: int) -> float:
    particles = [
        Particle(Vec(i * 0.1 + 0.05, i % 7 + 0.5), Vec(1.5, i % 5 - 2.5)) for i in range(count)
    ]
    centre = Vec(10.5, 1.5)
    for _ in range(steps):
        for particle in particles:
            particle.step(centre, 0.01)
    energy = 0.0
    for particle in particles:
        energy += particle.velocity.dot(particle.velocity)
    return energy


print(f"{simulate(500, 6000):.6f}")
