#!/usr/bin/env python3
"""Computes the tables in bench/parts that come from a peer, with far finer settings than any race
takes. It prints how far each is from a coarser run, which bounds its error."""
import argparse
import math
import sys
from pathlib import Path
from random import Random
from typing import Callable, NamedTuple, Sequence

from command import Refused
from race.cases import PAIRS, RACES
from race.installed import Installation, default_folder
from race.peer import started
from race.problems import PARTS
from race.settings import Settings

SAMPLES = 600
Point = Sequence[float]


class Recipe(NamedTuple):
    lower: Point
    upper: Point
    coarser: Settings
    finer: Settings
    contains: Callable[[Point], bool] = lambda point: True
    hot_spots: Sequence[Point] = ()


def is_in_bracket(point: Point) -> bool:
    """Also on the mesh, whose chords cut the round corners off."""
    x, y = abs(point[0] - 50), abs(point[1] - 20)
    return math.hypot(x - 30, y) > 6 and math.hypot(max(x - 42, 0), max(y - 12, 0)) < 7.8


def graded(peer: str, order: int, solver: str, layers: int, cells: int = 1) -> Settings:
    return Settings(peer, order, solver, 1e-10, cells, layers, layers // 2, 0.25)


FLUX_SIDE = Recipe((0, 0), (1, 1), Settings("DOLFINx", 9, "cholmod", cells=56),
                   Settings("DOLFINx", 10, "cholmod", cells=72))
RECIPES = {
    "fichera": Recipe((-1, -1, -1), (1, 1, 1), graded("MFEM", 5, "free-lor", 4),
                      graded("MFEM", 6, "free-lor", 5), lambda point: min(point) < 0),
    "board": Recipe((0, 0, 0), (0.05, 0.05, 1.635e-3), graded("DOLFINx", 3, "cholmod", 4),
                    graded("DOLFINx", 4, "cholmod", 4), hot_spots=[(0.025, 0.025, 1.635e-3)]),
    "die": Recipe((-0.02, -0.02, 0), (0.02, 0.02, 5.525e-3), graded("DOLFINx", 3, "cholmod", 3),
                  graded("DOLFINx", 4, "cholmod", 4), hot_spots=[(0, 0, 5.525e-3)]),
    "bracket2": Recipe((0, 0), (100, 40), Settings("DOLFINx", 8, "cholmod"),
                       Settings("DOLFINx", 10, "cholmod"), is_in_bracket),
    "bracket3": Recipe((0, 0, 0), (100, 40, 10), Settings("DOLFINx", 4, "ssor", 1e-8),
                       Settings("DOLFINx", 5, "ssor", 1e-8), is_in_bracket),
    "rho32-flux": FLUX_SIDE,
    "grf32-flux": FLUX_SIDE,
}


def points_of(recipe: Recipe) -> list[Point]:
    random, points = Random(0), list(recipe.hot_spots)
    while len(points) < SAMPLES:
        point = [float(f"{random.uniform(*ends):.6g}") for ends in zip(recipe.lower, recipe.upper)]
        if recipe.contains(point):
            points.append(point)
    return points


def remake(name: str, peers: Path) -> None:
    recipe, case = RECIPES[name], RACES.get(name) or PAIRS[name].harder
    points, installation = points_of(recipe), Installation(recipe.finer.peer, peers)
    if not installation.exists():
        sys.exit(f"{name} needs {installation.name}: {installation.how_to_install()}")
    with started(installation, case, points, 1) as peer:
        coarser, finer = (peer.answer(each)["values"] for each in (recipe.coarser, recipe.finer))
    distance = math.dist(coarser, finer) / math.hypot(*finer)
    print(f"{name}: {distance:.1e} from the coarser run; "
          f"u from {min(finer):.6g} to {max(finer):.6g}")
    if not distance < case.accuracy / 5:
        sys.exit(f"That is too far to judge an accuracy of {case.accuracy:g}.")
    lines = [",".join([*"xyz"[:len(recipe.lower)], "reference"]),
             *(",".join([*map(str, point), f"{u:.12g}"]) for point, u in zip(points, finer))]
    (PARTS / f"{name}.csv").write_text("\n".join([*lines, ""]), "ascii")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=list(RECIPES))
    parser.add_argument("--peers", type=Path, default=default_folder(), metavar="FOLDER")
    options = parser.parse_args()
    for name in options.names:
        remake(name, options.peers.resolve())


if __name__ == "__main__":
    try:
        main()
    except Refused as failure:
        sys.exit(str(failure))
