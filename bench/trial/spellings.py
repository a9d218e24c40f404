"""The ways in which users write a patch."""
from dataclasses import dataclass
from functools import reduce
from typing import Callable, Sequence

import numpy as np

from trial.graded import Array
from trial.heat_kernel import Pieces


@dataclass
class Span:
    """A patch's extent along one axis."""
    axis: int
    centre: float
    half: float

    def fill(self, template: str) -> str:
        x = "XYZ"[self.axis]
        return template.format(x=x, d=f"({x} - {self.centre!r})", a=repr(self.half),
                               low=repr(self.centre - self.half),
                               high=repr(self.centre + self.half))


@dataclass
class Spelling:
    """Each axis fills in `factor`; `pair` joins two of them, and `whole` holds the result. That is
    the product of `shape` along the axes, in units of half the width."""
    factor: str
    shape: Callable[[Array], Array] = np.ones_like
    breaks: Sequence[float] = (-1, 1)
    pair: str = "{}*{}"
    whole: str = "{}"

    def jumps(self) -> bool:
        return self.shape is np.ones_like

    def formula(self, spans: Sequence[Span]) -> str:
        return self.whole.format(
            reduce(self.pair.format, (span.fill(self.factor) for span in spans)))

    def profile(self, span: Span) -> Pieces:
        return Pieces(self.shape, self.breaks, span.centre, span.half)


SPELLINGS = (
    Spelling("({low} < {x} < {high})", whole="if({}, 1, 0)"),
    Spelling("max(0, 1 - abs{d}/{a})", lambda s: 1 - np.abs(s), (-1, 0, 1)),
    Spelling("({x} > {low})*({x} <= {high})"),
    Spelling("({d}/{a})^2", lambda s: np.exp(-s * s), (-6, 0, 6), "{} + {}", "exp(-({}))"),
    Spelling("(abs{d} < {a})"),
    Spelling("(tanh(10*({x} - {low})/{a}) - tanh(10*({x} - {high})/{a}))/2",
             lambda s: (np.tanh(10 * (s + 1)) - np.tanh(10 * (s - 1))) / 2, (-2.8, -1, 0, 1, 2.8)),
    Spelling("abs{d}/{a}", pair="max({}, {})", whole="({} < 1)"),
    Spelling("max(0, 1 - {d}^2/{a}^2)", lambda s: 1 - s * s),
    Spelling("({d}^2 < {a}^2)"),
    Spelling("if(abs{d} < {a}, cos(pi/2*{d}/{a})^2, 0)", lambda s: np.cos(np.pi / 2 * s) ** 2),
    Spelling("(({x} >= {low}) - ({x} >= {high}))"),
    Spelling("min(1, max(0, 4*min({x} - {low}, {high} - {x})/{a}))",
             lambda s: np.minimum(1, 4 * (1 - np.abs(s))), (-1, -0.75, 0.75, 1)),
    Spelling("({x} - {low})*({high} - {x})", pair="min({}, {})", whole="if({} > 0, 1, 0)"),
)
