class Vec {
  constructor(x, y) {
    this.x = x;
    this.y = y;
  }
  plus(other) { return new Vec(this.x + other.x, this.y + other.y); }
  minus(other) { return new Vec(this.x - other.x, this.y - other.y); }
  scaled(factor) { return new Vec(this.x * factor, this.y * factor); }
  dot(other) { return this.x * other.x + this.y * other.y; }
}

class Particle {
  constructor(position, velocity) {
    this.position = position;
    this.velocity = velocity;
  }
  step(centre, dt) {
    const pull = centre.minus(this.position).scaled(0.5);
    this.velocity = this.velocity.plus(pull.scaled(dt));
    this.position = this.position.plus(this.velocity.scaled(dt));
    if (this.position.y < 0 && this.velocity.y < 0) {
      this.velocity = new Vec(this.velocity.x, -this.velocity.y);
    }
  }
}

function simulate(count, steps) {
  const particles = [];
  for (let i = 0; i < count; i++) {
    particles.push(new Particle(new Vec(i * 0.1 + 0.05, i % 7 + 0.5), new Vec(1.5, i % 5 - 2.5)));
  }
  const centre = new Vec(10.5, 1.5);
  for (let step = 0; step < steps; step++) {
    for (const particle of particles) particle.step(centre, 0.01);
  }
  let energy = 0;
  for (const particle of particles) energy += particle.velocity.dot(particle.velocity);
  return energy;
}

console.log(simulate(500, 6000).toFixed(6));
