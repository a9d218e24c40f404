"""Solves Poisson's equation in a box for data that are a product of one profile along each axis.

u is the integral over all times of the data's heat flow, which is a product of flows on intervals.
Each of those is a sum of images at early times, and of a few modes later. The trapezoidal rule in
log t converges exponentially, so about twelve digits hold however small a patch is.
"""
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Callable, Sequence

import numpy as np

from trial.graded import Array

# The kernel exp(-z^2), with z = distance / sqrt(4 t), ends at this z.
REACH = 6
MODES = 26
STEP = 0.3
EARLIEST = 1e-33
NODES, WEIGHTS = np.polynomial.legendre.leggauss(48)
erfc = np.vectorize(math.erfc, otypes=[float])


def kernel(order: int, z: Array, spread: Array) -> Array:
    """That derivative of the heat kernel at the distance z * spread. Order -1 is its tail."""
    if order == -1:
        return -np.sign(z) * erfc(np.abs(z)) / 2
    hermite = 1 if order == 0 else -2 * z if order == 1 else 4 * z * z - 2
    return hermite * np.exp(-z * z) / (math.sqrt(math.pi) * spread ** (order + 1))


class Profile(ABC):
    @abstractmethod
    def smoothed(self, order: int, xs: Array, spreads: Array) -> Array:
        """The integral of profile(s) kernel(s - x), with a row for each spread."""

    @abstractmethod
    def moments(self, waves: Array, phases: Array) -> Array:
        """The integrals of profile(s) cos(wave s - phase)."""

    def mass(self) -> float:
        return float(self.moments(np.zeros(1), np.zeros(1))[0])


@dataclass
class Pieces(Profile):
    """A function of (s - centre) / scale that is smooth between the breaks, and 0 beyond them."""
    function: Callable[[Array], Array]
    breaks: Sequence[float]
    centre: float
    scale: float

    def smoothed(self, order: int, xs: Array, spreads: Array) -> Array:
        total = np.zeros((len(spreads), len(xs)))
        offsets, spreads = xs - self.centre, spreads[:, None]
        edges = [np.clip((x * self.scale - offsets) / spreads, -REACH, REACH) for x in self.breaks]
        for low, high in zip(edges, edges[1:]):
            rows, columns = np.nonzero(low < high)
            half = (high - low)[rows, columns, None] / 2
            z, spread = low[rows, columns, None] + half * (1 + NODES), spreads[rows]
            heights = self.function((offsets[columns, None] + z * spread) / self.scale)
            total[rows, columns] += (heights * kernel(order, z, spread)) @ WEIGHTS * (
                half * spread)[:, 0]
        return total

    def moments(self, waves: Array, phases: Array) -> Array:
        total = np.zeros(len(waves))
        for low, high in zip(self.breaks, self.breaks[1:]):
            nodes = low + (high - low) * (1 + NODES) / 2
            modes = np.cos(np.outer(waves, self.centre + self.scale * nodes) - phases[:, None])
            total += modes @ (self.function(nodes) * WEIGHTS) * self.scale * (high - low) / 2
        return total


@dataclass
class Delta(Profile):
    """At an insulated end, it stands for a flux through that end."""
    at: float

    def smoothed(self, order: int, xs: Array, spreads: Array) -> Array:
        return kernel(order, (self.at - xs) / spreads[:, None], spreads[:, None])

    def moments(self, waves: Array, phases: Array) -> Array:
        return np.cos(waves * self.at - phases)


@dataclass
class Dipole(Profile):
    """At a held end, it stands for a value there."""
    at: float

    def inward(self) -> int:
        return -1 if self.at else 1

    def smoothed(self, order: int, xs: Array, spreads: Array) -> Array:
        return self.inward() * Delta(self.at).smoothed(order + 1, xs, spreads)

    def moments(self, waves: Array, phases: Array) -> Array:
        return -self.inward() * waves * np.sin(waves * self.at - phases)


class Interval:
    """From 0 to `length`. An end's transfer is 0 if it is insulated and infinite if it is held. It
    may lie between only if the profile is at the other end, since that end has no image."""

    def __init__(self, length: float, transfers: Sequence[float]) -> None:
        self.length, self.transfers = length, transfers
        low = np.arange(MODES) * math.pi / length
        start, high = low, low + math.pi / length
        for _ in range(60):
            waves = (low + high) / 2
            is_below = (waves - start) * length < sum(np.arctan2(h, waves) for h in transfers)
            low, high = np.where(is_below, waves, low), np.where(is_below, high, waves)
        self.waves, self.phases = low, np.arctan2(transfers[0], low)

    def mode_integrals(self, multiple: int) -> Array:
        """Of cos(multiple (wave x - phase))."""
        half = multiple * self.waves * self.length / 2
        return self.length * np.cos(half - multiple * self.phases) * np.sinc(half / math.pi)


class Flow:
    """A profile's heat flow on an interval. Each result has a row for each time."""

    def __init__(self, interval: Interval, profile: Profile, times: Array) -> None:
        self.interval, self.profile = interval, profile
        spreads = 2 * np.sqrt(times)
        self.spreads = spreads[REACH * spreads < interval.length]
        norms = (interval.length + interval.mode_integrals(2)) / 2
        self.heights = (np.exp(-np.outer(times[len(self.spreads):], interval.waves ** 2))
                        * profile.moments(interval.waves, interval.phases) / norms)

    def values(self, xs: Array) -> Array:
        interval = self.interval
        early = self.profile.smoothed(0, xs, self.spreads)
        for transfer, images in zip(interval.transfers, (-xs, 2 * interval.length - xs)):
            if transfer in (0, math.inf):
                early += (-1 if transfer else 1) * self.profile.smoothed(0, images, self.spreads)
        modes = np.cos(np.outer(interval.waves, xs) - interval.phases[:, None])
        return np.vstack([early, self.heights @ modes])

    def _at_held_end(self, order: int, end: int) -> Array:
        if self.interval.transfers[end] < math.inf:
            return np.zeros(len(self.spreads))
        at = np.array([end * self.interval.length])
        return (-2 if end else 2) * self.profile.smoothed(order, at, self.spreads)[:, 0]

    def integrals(self) -> Array:
        early = self.profile.mass() + self._at_held_end(-1, 0) + self._at_held_end(-1, 1)
        return np.concatenate([early, self.heights @ self.interval.mode_integrals(1)])

    def outward_slopes(self, end: int) -> Array:
        waves, at = self.interval.waves, end * self.interval.length
        slopes = (-1 if end else 1) * waves * np.sin(waves * at - self.interval.phases)
        return np.concatenate([self._at_held_end(1, end), self.heights @ slopes])


class Potential:
    """The solution for a sum of terms, each a factor and a profile for each axis. If all sides are
    insulated, the terms must cancel, and the mean is 0."""

    def __init__(self, intervals: Sequence[Interval],
                 terms: Sequence[tuple[float, Sequence[Profile]]]) -> None:
        slowest = (sum(interval.waves[0] ** 2 for interval in intervals)
                   or min(interval.waves[1] ** 2 for interval in intervals))
        times = EARLIEST * np.exp(STEP * np.arange(math.log(40 / slowest / EARLIEST) / STEP))
        self.terms = [(factor * STEP * times,
                       [Flow(*pair, times) for pair in zip(intervals, profiles)])
                      for factor, profiles in terms]

    def __call__(self, points: Array) -> Array:
        axes = [np.unique(column, return_inverse=True) for column in points.T]
        return sum(weights @ math.prod(flow.values(xs)[:, places]
                                       for flow, (xs, places) in zip(flows, axes))
                   for weights, flows in self.terms)

    def integral(self) -> float:
        return float(sum(weights @ math.prod(flow.integrals() for flow in flows)
                         for weights, flows in self.terms))

    def flux(self, axis: int, end: int) -> float:
        """Through a side that has no data of its own."""
        return float(sum(weights @ math.prod(flow.outward_slopes(end) if i == axis else
                                             flow.integrals() for i, flow in enumerate(flows))
                         for weights, flows in self.terms))
