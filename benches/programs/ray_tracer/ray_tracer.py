from __future__ import annotations

WIDTH, HEIGHT = 64, 20
SAMPLES = 12
BOUNCES = 3
FAR, NEAR = 1000.0, 0.0001
rays = 0


# Lox has no maths library, so these two take its steps.
def sqrt(x: float) -> float:
    guess = (x + 1) / 2
    while True:
        better = (guess + x / guess) / 2
        if guess - better < 1e-9:
            return better
        guess = better


def in_odd_stripe(x: float) -> bool:
    if x < 0:
        x = 1 - x
    step = 1024.0
    while step >= 2:
        if x >= step:
            x -= step
        step /= 2
    return x >= 1


class Vector:
    def __init__(self, x: float, y: float, z: float) -> None:
        self.x = x
        self.y = y
        self.z = z

    def plus(self, other: Vector) -> Vector:
        return Vector(self.x + other.x, self.y + other.y, self.z + other.z)

    def minus(self, other: Vector) -> Vector:
        return Vector(self.x - other.x, self.y - other.y, self.z - other.z)

    def times(self, factor: float) -> Vector:
        return Vector(self.x * factor, self.y * factor, self.z * factor)

    def dot(self, other: Vector) -> float:
        return self.x * other.x + self.y * other.y + self.z * other.z

    def unit(self) -> Vector:
        return self.times(1 / sqrt(self.dot(self)))


class Shape:
    def __init__(self, shine: float, next: Shape | None) -> None:
        self.shine = shine
        self.next = next

    def distance_along(self, origin: Vector, direction: Vector) -> float | None:
        raise NotImplementedError

    def normal_at(self, point: Vector) -> Vector:
        raise NotImplementedError

    def brightness_at(self, point: Vector) -> float:
        return 0.9


class Sphere(Shape):
    def __init__(self, centre: Vector, radius: float, shine: float, next: Shape) -> None:
        super().__init__(shine, next)
        self.centre = centre
        self.radius = radius

    def distance_along(self, origin: Vector, direction: Vector) -> float | None:
        offset = self.centre.minus(origin)
        along = offset.dot(direction)
        square = along * along - offset.dot(offset) + self.radius * self.radius
        return None if square <= 0 else along - sqrt(square)

    def normal_at(self, point: Vector) -> Vector:
        return point.minus(self.centre).times(1 / self.radius)


class Floor(Shape):
    def distance_along(self, origin: Vector, direction: Vector) -> float | None:
        return None if direction.y >= 0 else -origin.y / direction.y

    def normal_at(self, point: Vector) -> Vector:
        return Vector(0.0, 1.0, 0.0)

    def brightness_at(self, point: Vector) -> float:
        if in_odd_stripe(point.x) == in_odd_stripe(point.z):
            return 0.2
        return super().brightness_at(point)


sun = Vector(-2.0, 3.0, -1.5).unit()
scene: Shape = Floor(0.1, None)
for i in range(3):
    for j in range(3):
        size = 0.5 + 0.2 * j
        scene = Sphere(Vector(2.5 * i - 3 + 0.5 * j, size, 2.5 * j), size, 0.2 + 0.25 * i, scene)


def first_hit(origin: Vector, direction: Vector) -> tuple[Shape, float] | None:
    global rays
    rays += 1
    hit = None
    shape: Shape | None = scene
    while shape is not None:
        distance = shape.distance_along(origin, direction)
        if distance is not None and NEAR < distance < FAR and (hit is None or distance < hit[1]):
            hit = (shape, distance)
        shape = shape.next
    return hit


def trace(origin: Vector, direction: Vector, bounces: int) -> float:
    hit = first_hit(origin, direction)
    if hit is None:
        return 0.05
    shape, distance = hit
    point = origin.plus(direction.times(distance))
    normal = shape.normal_at(point)
    light, facing = 0.15, normal.dot(sun)
    if facing > 0 and first_hit(point, sun) is None:
        light += facing
    own = light * shape.brightness_at(point)
    if bounces == 0:
        return own
    mirrored = direction.minus(normal.times(2 * direction.dot(normal)))
    return own * (1 - shape.shine) + trace(point, mirrored, bounces - 1) * shape.shine


def shade(brightness: float) -> str:
    for limit, letter in (0.1, " "), (0.25, "."), (0.4, ":"), (0.55, "+"), (0.7, "*"):
        if brightness < limit:
            return letter
    return "#"


def pixel(column: int, row: int) -> float:
    eye, total = Vector(0.0, 2.5, -5.0), 0.0
    for i in range(SAMPLES):
        for j in range(SAMPLES):
            x = (column + i / SAMPLES) / WIDTH - 0.5
            y = (row + j / SAMPLES) / HEIGHT
            total += trace(eye, Vector(1.4 * x, 0.1 - 0.8 * y, 1.0).unit(), BOUNCES)
    return total / (SAMPLES * SAMPLES)


for row in range(HEIGHT):
    print("".join(shade(pixel(column, row)) for column in range(WIDTH)))
print(rays)
