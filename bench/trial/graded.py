"""A problem whose answer is a series or one-dimensional, with samples graded towards its features.
"""
import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import Any, Callable, Optional, Sequence

import numpy as np

from trial import shapes
from trial.problem import Problem, Section, log_uniform
from trial.shapes import Box, Point, Shape

Array = Any
LARGEST_OFFSET = 1e6
GRADING = 4
# Samples along each axis of the whole domain, by dimension.
WIDE_GRID = {2: 30, 3: 11}
# Those of a box around a feature: along an axis that the feature spans, and along each of the
# others, by their number.
ALONG_GRID, ACROSS_GRID = 3, {1: 32, 2: 11, 3: 7}


@dataclass
class Feature:
    """A box, which may be flat. Probes lie within `width` of it, and samples come as near as
    `finest`."""
    lower: Point
    upper: Point
    width: float
    finest: float

    def middle(self) -> Point:
        return tuple((low + high) / 2 for low, high in zip(self.lower, self.upper))

    def surroundings(self, reach: float, bounds: Box) -> Box:
        return Box(tuple(max(x - reach, low) for x, low in zip(self.lower, bounds.lower)),
                   tuple(min(x + reach, high) for x, high in zip(self.upper, bounds.upper)))


def replaced(point: Point, axis: int, x: float) -> Point:
    return (*point[:axis], x, *point[axis + 1:])


def plane(bounds: Box, axis: int, x: float, width: float, finest: float) -> Feature:
    return Feature(replaced(bounds.lower, axis, x), replaced(bounds.upper, axis, x), width, finest)


def corner_box(random: Random, dimension: int) -> Box:
    """Its lower corner is the origin."""
    return Box((0.0,) * dimension,
               tuple(round(random.uniform(0.6, 1.4), 2) for _ in range(dimension)))


def importance_samples(bounds: Box, features: Sequence[Feature]) -> tuple[Array, Array]:
    """Points and weights. Each of a nest of boxes gets a grid of stratified random coordinates, so
    that a separable solution needs few evaluations along an axis. A point's weight is one over the
    density of all the grids there."""
    random, dimension = Random(0), len(bounds.lower)
    grids = [(bounds, [WIDE_GRID[dimension]] * dimension)]
    extents = shapes.minus(bounds.upper, bounds.lower)
    for feature in features:
        spanned = [own == whole
                   for own, whole in zip(shapes.minus(feature.upper, feature.lower), extents)]
        counts = [ALONG_GRID if spans else ACROSS_GRID[spanned.count(False)] for spans in spanned]
        levels = math.ceil(math.log(0.2 / feature.finest, GRADING))
        grids += [(feature.surroundings(feature.finest * GRADING ** level, bounds), counts)
                  for level in range(max(levels, 1))]
    points = np.array([point for box, counts in grids for point in itertools.product(*(
        [low + (high - low) * (i + random.uniform(0.001, 0.999)) / count for i in range(count)]
        for low, high, count in zip(box.lower, box.upper, counts)))])
    density = sum(np.all((box.lower <= points) & (points <= box.upper), axis=1)
                  * math.prod(counts) / math.prod(shapes.minus(box.upper, box.lower))
                  for box, counts in grids)
    return points, 1 / density


def variation(values: Array, weights: Array) -> float:
    """The root mean square of the values less their mean."""
    rest = np.asarray(values) - np.average(values, weights=weights)
    return math.sqrt(np.average(rest ** 2, weights=weights))


class Graded(Problem):
    """Its features are stated in a box of parameters, which `chart` maps to a point and the
    Jacobian there. v is `reference`, of an array of points, or else a formula."""

    sampling_margin = 2.0

    def __init__(self, random: Random, outline: Shape) -> None:
        super().__init__(random, outline)
        # Further off, the rounding of coordinates would change a tiny feature's ninth digit.
        is_moved = random.random() < 0.25
        self.origin = [is_moved * round(random.uniform(-3, 3), 1) * self.length + 0.0
                       for _ in self.origin]
        self.equation = {"diffusion": "K"}
        self.parameters = Box(*outline.bounds())
        self.measure = math.prod(shapes.minus(self.parameters.upper, self.parameters.lower))
        self.chart: Callable[[Point], tuple[Point, float]] = lambda point: (point, 1)
        self.features: list[Feature] = []
        self.reference: Optional[Callable[[Array], Array]] = None
        self.side_probes: list[Point] = []
        self.is_floating = False
        self.least_offset = 0.0

    def keep_origin(self) -> None:
        """For a singularity at X = 0, which rounding would blur anywhere else."""
        self.origin = [0.0] * self.dimension

    def side(self, transfer: float, datum: str = "0") -> Section:
        """In units of A: a flux if `transfer` is 0, a value if it is infinite, else the ambient."""
        level = "U" if datum == "0" else f"U + A*({datum})"
        if transfer == 0:
            return {"flux": "0" if datum == "0" else f"K*A/L * ({datum})"}
        if transfer == math.inf:
            return {"value": level}
        return {"transfer": f"{transfer!r} * K/L", "ambient": level}

    def solution(self, points: Sequence[Point]) -> list[float]:
        if not self.reference:
            return super().solution(points)
        return list(self.reference(np.array(points)).tolist())

    @cached_property
    def _samples(self) -> list[tuple[Point, float]]:
        points, weights = importance_samples(self.parameters, self.features)
        mapped = [self.chart(tuple(point)) for point in points.tolist()]
        return [(point, jacobian * weight) for (point, jacobian), weight
                in zip(mapped, weights.tolist()) if not self.holes or self.contains(point)]

    def samples(self) -> list[tuple[Point, float]]:
        return self._samples

    @cached_property
    def _probes(self) -> list[Point]:
        near = [feature.surroundings(feature.width * share, self.parameters)
                for feature, share in zip(self.features[:1] * 2, (0.2, 2))]
        probes: list[Point] = []
        for box in [self.parameters, self.parameters, *near]:
            draws = (self.chart(shapes.point_within(self.random, box))[0] for _ in range(1000))
            probes.append(next(filter(self.contains, draws)))
        return probes + self.side_probes

    def probes(self) -> list[Point]:
        return self._probes

    @cached_property
    def _values(self) -> list[float]:
        return self.solution([*(point for point, _ in self._samples), *self._probes])

    def answers(self) -> list[float]:
        return self._values

    def choose_level(self) -> None:
        """Sets U and A, once v is known: no level, a room's in kelvin, or a high one."""
        spread = variation(self._values[:len(self._samples)], [w for _, w in self._samples])
        if self.least_offset:
            ratio = log_uniform(self.random, self.least_offset, LARGEST_OFFSET)
            self.offset = self.random.choice([293.15, 101325, -4e7])
            self.amplitude = float(f"{abs(self.offset) / (ratio * spread):.3g}")
        elif self.offset and not self.is_floating:
            rise = self.amplitude / (max(self._values) - min(self._values))
            self.amplitude = float(f"{max(rise, self.offset / (LARGEST_OFFSET * spread)):.3g}")
        else:
            self.offset = 0
