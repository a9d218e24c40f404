"""The answers by which both sides are judged. Neither computes them during a race."""
import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from random import Random
from typing import Callable, Sequence

from command import read_columns

SAMPLES = 2000


class Values:
    """Of u, at points."""

    @cached_property
    def rows(self) -> list[list[float]]:
        """The coordinates, and then u."""
        raise NotImplementedError

    def points(self) -> list[list[float]]:
        return [row[:-1] for row in self.rows]

    def error(self, found: Sequence[float]) -> float:
        wanted = [row[-1] for row in self.rows]
        error = math.dist(found, wanted) / math.hypot(*wanted)
        return error if math.isfinite(error) else math.inf


@dataclass
class Exact(Values):
    """At seeded points of the unit square or cube."""
    dimension: int
    u: Callable[..., float]

    @cached_property
    def rows(self) -> list[list[float]]:
        random = Random(0)
        points = [[random.random() for _ in range(self.dimension)] for _ in range(SAMPLES)]
        return [[*point, self.u(*point)] for point in points]


@dataclass
class Table(Values):
    dimension: int
    path: Path

    @cached_property
    def rows(self) -> list[list[float]]:
        return read_columns(self.path, [*"xyz"[:self.dimension], "reference"])


class TableWithHotSpot(Table):
    """A mean alone would pass a solution that misses the one figure for which it is wanted."""

    def error(self, found: Sequence[float]) -> float:
        wanted, there = max(zip((row[-1] for row in self.rows), found))
        return max(super().error(found), abs(there / wanted - 1))


@dataclass
class Flux:
    """Through a side. It is a derivative, and so has a tolerance of its own."""
    side: str
    value: float
    tolerance: float
