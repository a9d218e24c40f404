"""The problems of the benchmark, stated for DOLFINx."""
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Optional, Sequence, Union

import numpy
from numpy import cos, exp, sin

Array = Any
# Takes the coordinates as rows.
Field = Callable[[Array], Array]

PAPER = Path(__file__).resolve().parents[2] / "examples" / "paper"
MM = 1e-3


@dataclass
class Cellwise:
    """Constant in each cell, so its value at the middle serves."""
    field: Field


Coefficient = Union[float, Field, Cellwise]


@dataclass
class Cooling:
    where: Field
    transfer: float
    ambient: float


def everywhere(x: Array) -> Array:
    return numpy.full(x.shape[1], True)


@dataclass
class Problem:
    diffusion: Coefficient = 1.0
    source: Coefficient = 0.0
    # The part of the boundary that carries `value`. Where neither holds, the flux is 0.
    held: Optional[Field] = everywhere
    value: Field = lambda x: 0 * x[0]
    cooled: Sequence[Cooling] = ()
    # Which cells of a grid belong to the domain.
    contains: Field = everywhere


def on_plane(axis: int, position: float) -> Field:
    return lambda x: abs(x[axis] - position) < 1e-13


def eigenfunction(eigenvalue: float, u: Field) -> Problem:
    return Problem(source=lambda x: eigenvalue * u(x), value=u)


def random_field(name: str) -> Field:
    text = (PAPER / f"{name}.yaml").read_text(encoding="utf-8")
    size, along_x, along_y, phase = numpy.array(
        re.findall(r"(\S+)\*sin\((\S+)\*x (\S+)\*y (\S+)\)", text), float).T

    def field(x: Array) -> Array:
        # On a grid the sum is a product of matrices, which spares nearly all the sines.
        (xs, column), (ys, row) = (numpy.unique(x[axis].round(14), return_inverse=True)
                                   for axis in (0, 1))
        a, b = numpy.outer(xs, along_x) + phase, numpy.outer(ys, along_y)
        return ((size * sin(a)) @ cos(b).T + (size * cos(a)) @ sin(b).T)[column, row]

    return field


def random_problem(name: str) -> Problem:
    field = random_field(name.removesuffix("-flux"))
    problem = (Problem(source=field) if name.startswith("grf32") else
               Problem(lambda x: numpy.tanh(field(x)) + 1.1, 1.0))
    if name.endswith("-flux"):
        problem.held = lambda x: on_plane(0, 0)(x) | on_plane(1, 0)(x) | on_plane(1, 1)(x)
    return problem


def floor() -> Problem:
    return Problem(Cellwise(lambda x: numpy.where(x[1] < 0.04, 2.1, 1.2)),
                   held=lambda x: (abs(x[1] - 0.07) < 0.013) & (abs(x[0] - 0.18) < 0.17),
                   value=lambda x: 40 - 3 * numpy.floor(x[0] / 0.12),
                   cooled=[Cooling(on_plane(1, 0.13), 11, 20), Cooling(on_plane(1, 0), 6, 12)])


def board() -> Problem:
    def heat(x: Array) -> Array:
        return (x[2] > 1.6 * MM) * (abs(x[:2] - 25 * MM).max(0) < 5 * MM) / (3.5 * MM**3)

    return Problem(Cellwise(lambda x: numpy.where(x[2] > 1.6 * MM, 390, 0.3)), Cellwise(heat),
                   held=None, cooled=[Cooling(everywhere, 10, 25)])


def die() -> Problem:
    def is_central(x: Array) -> Array:
        return abs(x[:2]).max(0) < 5 * MM

    def diffusion(x: Array) -> Array:
        return numpy.select([x[2] < 5 * MM, ~is_central(x), x[2] < 5.025 * MM], [390, 0.026, 3],
                            130)

    return Problem(Cellwise(diffusion),
                   Cellwise(lambda x: is_central(x) * (x[2] > 5.025 * MM) / MM**3),
                   held=None, cooled=[Cooling(on_plane(2, 0), 3000, 25)])


def bracket() -> Problem:
    return Problem(held=lambda x: numpy.hypot(abs(x[0] - 50) - 30, x[1] - 20) < 6.001,
                   value=lambda x: x[0] < 50)


PROBLEMS: dict[str, Callable[[], Problem]] = {
    "floor": floor,
    "lshape": lambda: Problem(value=lambda x: x[0]**2),
    "t4": lambda: Problem(52.0, held=on_plane(1, 0), value=lambda x: 100 + 0 * x[0], cooled=[
        Cooling(on_plane(1, 1), 750, 0), Cooling(on_plane(0, 0.6), 750, 0)]),
    "rho32": lambda: random_problem("rho32"),
    "grf32": lambda: random_problem("grf32"),
    "rho32-flux": lambda: random_problem("rho32-flux"),
    "grf32-flux": lambda: random_problem("grf32-flux"),
    "cube": lambda: eigenfunction(224, lambda x: sin(12 * x[0]) * cos(9 * x[1]) * exp(x[2])),
    "waves": lambda: eigenfunction(130**2 + 110**2, lambda x: sin(130 * x[0]) * cos(110 * x[1])),
    "fichera": lambda: Problem(source=1.0, contains=lambda x: x.min(0) < 0),
    "board": board,
    "die": die,
    "fine-square": lambda: eigenfunction(4 * math.pi**2 - 1,
                                         lambda x: sin(2 * math.pi * x[0]) * exp(x[1])),
    "bracket2": bracket,
    "bracket3": bracket,
}
