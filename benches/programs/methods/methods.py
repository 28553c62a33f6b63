class Shape:
    def area(self) -> float:
        raise NotImplementedError

    def weight(self) -> float:
        return self.area() * 2.5


class Circle(Shape):
    def __init__(self, radius: float) -> None:
        self.radius = radius

    def area(self) -> float:
        return 3.14159 * self.radius * self.radius


class Rectangle(Shape):
    def __init__(self, width: float, height: float) -> None:
        self.width = width
        self.height = height

    def area(self) -> float:
        return self.width * self.height


class Triangle(Shape):
    def __init__(self, base: float, height: float) -> None:
        self.base = base
        self.height = height

    def area(self) -> float:
        return self.base * self.height / 2


class Square(Rectangle):
    def __init__(self, side: float) -> None:
        super().__init__(side, side)


class Ring(Circle):
    def __init__(self, radius: float, hole: float) -> None:
        super().__init__(radius)
        self.hole = Circle(hole)

    def area(self) -> float:
        return super().area() - self.hole.area()


class Foil(Rectangle):
    def weight(self) -> float:
        return self.area() * 0.1


def make_shapes(count: int, kinds: int) -> list[Shape]:
    shapes: list[Shape] = []
    state = 1
    for i in range(count):
        state = state * 16807 % 2147483647
        kind = state % kinds
        size = i % 10 + 1.5
        if kind == 0:
            shapes.append(Circle(size))
        elif kind == 1:
            shapes.append(Rectangle(size, 2.5))
        elif kind == 2:
            shapes.append(Triangle(size, 3.5))
        elif kind == 3:
            shapes.append(Square(size))
        elif kind == 4:
            shapes.append(Ring(size, 0.5))
        else:
            shapes.append(Foil(size, 4.5))
    return shapes


def total_area(shapes: list[Shape]) -> float:
    total = 0.0
    for shape in shapes:
        total += shape.area()
    return total


def total_weight(shapes: list[Shape]) -> float:
    total = 0.0
    for shape in shapes:
        total += shape.weight()
    return total


plain = make_shapes(1000, 3)
mixed = make_shapes(300, 6)
area, weight = 0.0, 0.0
for _ in range(10000):
    area += total_area(plain)
    weight += total_weight(mixed)
print(f"{area:.2f} {weight:.2f}")
