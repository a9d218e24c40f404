"""Solves -(k u')' + k wave^2 u = f on an interval, by collocation on panels."""
import math
from typing import Callable, Sequence

import numpy as np

from trial.graded import Array

legendre = np.polynomial.legendre
ORDER = 28
NODES, WEIGHTS = legendre.leggauss(ORDER)
TO_SERIES = np.linalg.inv(legendre.legvander(NODES, ORDER - 1))
# From values at the nodes to their integrals from -1 to each node.
INTEGRATE = legendre.legvander(NODES, ORDER) @ legendre.legint(TO_SERIES, lbnd=-1)
# An end's transfer and datum, as Graded.side takes them.
End = tuple[float, float]


class Panels:
    """k and f are smooth between the edges."""

    def __init__(self, edges: Sequence[float], k: Callable[[float], float],
                 f: Callable[[float], float]) -> None:
        self.edges = np.array(edges)
        self.halves = np.diff(self.edges)[:, None] / 2
        self.nodes = self.edges[:-1, None] + self.halves * (1 + NODES)
        self.k, self.f = (np.vectorize(law, otypes=[float])(self.nodes) for law in (k, f))


class Line:
    """The state is (u, k u', 1), which each panel maps linearly from its start to its end."""

    def __init__(self, panels: Panels, ends: Sequence[End], wave: float = 0) -> None:
        """With a wave, the source is left out."""
        self.panels = panels
        halves, k, f = panels.halves, panels.k, panels.f * (wave == 0)
        to_u = INTEGRATE * (halves / k)[:, None, :]
        to_flux = INTEGRATE * (halves * k * wave ** 2)[:, None, :]
        flux = np.stack([0 * k, 0 * k + 1, -(halves * f) @ INTEGRATE.T], axis=2)
        u = np.linalg.solve(np.eye(ORDER) - to_u @ to_flux, to_u @ flux + [1, 0, 0])
        flux += to_flux @ u
        steps = np.tile(np.eye(3), (len(k), 1, 1))
        steps[:, 0] += np.einsum("pn,pnc->pc", WEIGHTS * halves / k, flux)
        steps[:, 1] += np.einsum("pn,pnc->pc", WEIGHTS * halves * k * wave ** 2, u)
        steps[:, 1, 2] -= (halves * f) @ WEIGHTS
        maps = [np.eye(3)]
        for step in steps:
            maps.append(step @ maps[-1])
        rows = np.array([self._condition(ends[0], -1), self._condition(ends[1], 1) @ maps[-1]])
        states = np.array(maps) @ [*np.linalg.solve(rows[:, :2], -rows[:, 2]), 1]
        self.start = (float(states[0, 0]), float(states[0, 1]))
        self.fluxes = (-float(states[0, 1]), float(states[-1, 1]))
        self.values = np.einsum("pnc,pc->pn", u, states[:-1])

    @staticmethod
    def _condition(end: End, normal: int) -> Array:
        transfer, datum = end
        if transfer == 0:
            return np.array([0, normal, -datum])
        return np.array([1, 0 if transfer == math.inf else normal / transfer, -datum])

    def __call__(self, xs: Array) -> Array:
        edges = self.panels.edges
        index = np.clip(np.searchsorted(edges, xs) - 1, 0, len(edges) - 2)
        local = (xs - edges[index]) / self.panels.halves[index, 0] - 1
        # A high level would cost the series its last digits.
        level = self.values[:, :1]
        series = (self.values - level) @ TO_SERIES.T
        return level[index, 0] + np.sum(legendre.legvander(local, ORDER - 1) * series[index], 1)

    def integral(self, power: int = 0) -> float:
        """Of x^power u."""
        return float(np.sum(self.values * self.panels.nodes ** power * self.panels.halves
                            * WEIGHTS))
