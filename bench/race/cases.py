"""What the benchmark solves, to which accuracy, and by which reference that is judged."""
from dataclasses import dataclass, replace
from math import cos, exp, pi, sin
from typing import Sequence, Union

from command import EXAMPLES
from race.grids import Axis, in_millimetres
from race.problems import PARTS, Maker, meshed, perforated, stored, with_entry
from race.references import Exact, Flux, Table, TableWithHotSpot, Values


@dataclass(frozen=True)
class Case:
    name: str
    accuracy: float
    problem: Maker
    reference: Union[Values, Flux]
    # Of the peers' grids.
    axes: Sequence[Axis] = ()
    # Whether a peer must keep its stored order.
    has_fixed_order: bool = False


@dataclass(frozen=True)
class Pair:
    """A harder case, against our own time for an easier one."""
    easier: Case
    harder: Case
    change: str


def example(name: str) -> Maker:
    return stored(EXAMPLES / f"{name}.yaml")


def table(name: str, dimension: int) -> Table:
    return Table(dimension, PARTS / f"{name}.csv")


def random_field(name: str) -> Case:
    return Case(name, 1e-7, example(f"paper/{name}"), Table(2, EXAMPLES / "paper" / f"{name}.csv"),
                [UNIT] * 2)


def package(name: str, across: Axis, up: Axis) -> Case:
    return Case(name, 1e-3, stored(PARTS / f"{name}.yaml"),
                TableWithHotSpot(3, PARTS / f"{name}.csv"), [across, across, up])


def bracket(dimension: int) -> Case:
    name = f"bracket{dimension}"
    return Case(name, 1e-3, meshed(name), table(name, dimension), has_fixed_order=True)


UNIT = Axis([0, 1])
RACES = {case.name: case for case in (
    Case("floor", 1e-8, example("floor"), table("floor", 2)),
    Case("lshape", 1e-8, example("lshape"), table("lshape", 2)),
    Case("t4", 1e-8, example("t4"), table("t4", 2)),
    random_field("rho32"),
    random_field("grf32"),
    Case("cube", 1e-6, example("cube"), Exact(3, lambda x, y, z: sin(12 * x) * cos(9 * y) * exp(z)),
         [UNIT] * 3),
    Case("waves", 1e-8, example("waves"), Exact(2, lambda x, y: sin(130 * x) * cos(110 * y)),
         [UNIT] * 2),
    Case("fichera", 1e-4, example("fichera"), table("fichera", 3),
         [Axis([-1, 0, 1], [0], [-1, 1])] * 3),
    package("board", in_millimetres([0, 20, 30, 50], [20, 30], [0, 50]),
            in_millimetres([0, 1.6, 1.635])),
    package("die", in_millimetres([-20, -5, 5, 20], [-5, 5]),
            in_millimetres([0, 5, 5.025, 5.525], [5])),
    Case("fine-square", 1e-8, meshed("fine-square"),
         Exact(2, lambda x, y: sin(2 * pi * x) * exp(y))),
    bracket(2),
    bracket(3),
)}


def with_convection(case: Case) -> Pair:
    flow = ", ".join(["1e-12"] + ["0"] * (len(case.axes) - 1))
    return Pair(case, replace(case, name=f"{case.name}-convection", problem=with_entry(
        case.problem, "equation", f"convection: [{flow}]")), "a convection of 1e-12")


def with_flux_side(case: Case) -> Pair:
    name = f"{case.name}-flux"
    is_exact = isinstance(case.reference, Exact)
    side = "xmax: {flux: manufactured}" if is_exact else "right: {flux: 0}"
    return Pair(case, replace(case, name=name, problem=with_entry(case.problem, "boundary", side),
                              reference=case.reference if is_exact else table(name, 2)),
                "one flux side")


def holes(width: int, height: int, flux: float) -> Case:
    return Case(f"holes{width * height}", 1e-6, perforated(width, height),
                Flux("right", flux, 1e-5))


PAIRS = {pair.harder.name: pair for pair in (
    Pair(holes(20, 10, 0.33581372), holes(50, 40, 0.53730195), "ten times the holes"),
    Pair(RACES["fine-square"],
         replace(RACES["fine-square"], name="finer-square", problem=meshed("fine-square", 10)),
         "ten times the triangles"),
    *(change(RACES[name]) for name in ("rho32", "grf32", "cube")
      for change in (with_convection, with_flux_side)),
)}
ON_REQUEST = "holes2000"
