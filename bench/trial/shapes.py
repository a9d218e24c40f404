"""The shapes of the trial's domains, about one unit in size, and random ones."""
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from random import Random
from typing import Callable, Iterator, Sequence

Point = tuple[float, ...]
ORIGIN = (0.0, 0.0)


def dot(a: Point, b: Point) -> float:
    return sum(p * q for p, q in zip(a, b))


def minus(a: Point, b: Point) -> Point:
    return tuple(p - q for p, q in zip(a, b))


def polar(radius: float, angle: float, centre: Point = ORIGIN) -> Point:
    return centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)


class Shape(ABC):
    @abstractmethod
    def depth(self, point: Point) -> float:
        """The distance to the boundary inside, and negative outside."""

    @abstractmethod
    def bounds(self) -> tuple[Point, Point]:
        """The corners of a box around it."""

    @abstractmethod
    def sides(self) -> list[str]:
        """Their names, if it is the outline."""

    @abstractmethod
    def entry(self, place: Callable[[Point], Point], length: float) -> dict[str, object]:
        """As a problem file states it, once moved by `place`, which magnifies by `length`."""


@dataclass
class Box(Shape):
    lower: Point
    upper: Point

    def depth(self, point: Point) -> float:
        return min(*minus(point, self.lower), *minus(self.upper, point))

    def bounds(self) -> tuple[Point, Point]:
        return self.lower, self.upper

    def sides(self) -> list[str]:
        if len(self.lower) == 2:
            return ["left", "right", "bottom", "top"]
        return [axis + end for axis in "xyz" for end in ("min", "max")]

    def entry(self, place: Callable[[Point], Point], length: float) -> dict[str, object]:
        kind = "rectangle" if len(self.lower) == 2 else "box"
        return {kind: [place(self.lower), place(self.upper)]}


@dataclass
class Disk(Shape):
    centre: Point
    radius: float

    def depth(self, point: Point) -> float:
        return self.radius - math.dist(point, self.centre)

    def bounds(self) -> tuple[Point, Point]:
        return (tuple(x - self.radius for x in self.centre),
                tuple(x + self.radius for x in self.centre))

    def sides(self) -> list[str]:
        return ["rim"]

    def entry(self, place: Callable[[Point], Point], length: float) -> dict[str, object]:
        return {"disk": {"center": place(self.centre), "radius": length * self.radius}}


@dataclass
class Polygon(Shape):
    vertices: Sequence[Point]

    def edges(self) -> Iterator[tuple[Point, Point]]:
        return zip(self.vertices, [*self.vertices[1:], self.vertices[0]])

    def depth(self, point: Point) -> float:
        distance, winding = math.inf, 0.0
        for start, end in self.edges():
            a, b, edge = minus(start, point), minus(end, point), minus(end, start)
            share = min(1.0, max(0.0, -dot(a, edge) / dot(edge, edge)))
            distance = min(distance, math.hypot(a[0] + share * edge[0], a[1] + share * edge[1]))
            winding += math.atan2(a[0] * b[1] - a[1] * b[0], dot(a, b))
        return distance if abs(winding) > math.pi else -distance

    def bounds(self) -> tuple[Point, Point]:
        return tuple(map(min, zip(*self.vertices))), tuple(map(max, zip(*self.vertices)))

    def sides(self) -> list[str]:
        return [f"side{i + 1}" for i in range(len(self.vertices))]

    def entry(self, place: Callable[[Point], Point], length: float) -> dict[str, object]:
        return {"polygon": [place(vertex) for vertex in self.vertices]}


def angles_around(random: Random, count: int) -> list[float]:
    """Ascending through one turn, and unevenly spaced."""
    start = random.uniform(0, math.tau)
    return [start + (i + random.uniform(-0.2, 0.2)) * math.tau / count for i in range(count)]


def convex(random: Random, radius: float = 1, centre: Point = ORIGIN, least: int = 3) -> Polygon:
    """Anticlockwise, on a circle."""
    angles = angles_around(random, random.randint(least, 8))
    return Polygon([polar(radius, angle, centre) for angle in angles])


def star(random: Random) -> Polygon:
    """Anticlockwise in the unit disk, with two re-entrant corners or more."""
    angles = angles_around(random, random.randint(8, 11))
    dents = random.sample(range(0, 8, 2), random.randint(2, 4))
    return Polygon([polar(random.uniform(0.3, 0.4) if i in dents else random.uniform(0.8, 1), angle)
                    for i, angle in enumerate(angles)])


def fan(random: Random, bisector: float, opening: float) -> Polygon:
    """Has a corner of that opening at the origin, between its last side and its first. No point of
    it lies outside the corner's two rays."""
    count = math.ceil(opening / 1.2) + random.randint(0, 2)
    shares = [0, *((i + random.uniform(-0.2, 0.2)) / count for i in range(1, count)), 1]
    return Polygon([ORIGIN, *(polar(random.uniform(0.75, 1), bisector + opening * (share - 0.5))
                              for share in shares)])


def box(random: Random, dimension: int = 2) -> Box:
    """Around the origin. A rectangle lies in the unit disk."""
    half = tuple(random.uniform(0.35, 0.7) for _ in range(dimension))
    return Box(tuple(-x for x in half), half)


def disk(random: Random) -> Disk:
    return Disk(ORIGIN, random.uniform(0.6, 1))


def any_outline(random: Random) -> Shape:
    """In the unit disk, around the origin."""
    makers: list[Callable[[Random], Shape]] = [convex, star, box, disk]
    return random.choice(makers)(random)


def point_within(random: Random, shape: Shape) -> Point:
    """Uniform in the box around it."""
    return tuple(random.uniform(low, high) for low, high in zip(*shape.bounds()))


def free_disks(random: Random, outline: Shape, count: int) -> list[Disk]:
    """Clear of the outline and of each other. They shrink until they fit."""
    disks: list[Disk] = []
    largest = 0.3
    while len(disks) < count:
        centre, radius = point_within(random, outline), largest * random.uniform(0.3, 1)
        if min([outline.depth(centre), *(-other.depth(centre) for other in disks)]) > 1.3 * radius:
            disks.append(Disk(centre, radius))
        largest *= 0.99
    return disks


def inscribed(random: Random, room: Disk) -> Shape:
    """The disk, or a polygon or a square in it around its centre."""
    square = Disk(room.centre, 0.7 * room.radius).bounds()
    return random.choice([room, room, convex(random, room.radius, room.centre), Box(*square)])
