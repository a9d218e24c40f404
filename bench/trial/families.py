"""All families by name, and the mix of them that a trial draws from."""
from functools import partial
from random import Random
from typing import Callable, Iterator, Sequence

from trial import bars, flows, patches, rough, singular, smooth, solid
from trial.graded import Graded
from trial.problem import Problem

VARIANTS = 3
HardFamily = Callable[[Random, int, int], Graded]


def offset(random: Random, variant: int, dimension: int) -> Graded:
    """A problem of another family, on a level of 1e3 to 1e6 times its variation."""
    others = (patches.heater, bars.kink, flows.outlet, patches.pad, singular.notch, bars.ramp,
              flows.duct, patches.electrode)
    problem = others[variant % len(others)](random, random.randrange(1000), dimension)
    problem.least_offset = 1e3
    return problem


# Each with its share of a trial's runs in 2D and in 3D.
HARD: Sequence[tuple[HardFamily, int, int]] = (
    (patches.heater, 9, 2), (patches.pair, 4, 1), (patches.spot, 3, 1), (patches.pad, 8, 2),
    (patches.electrode, 6, 1), (patches.lid, 2, 1), (bars.ramp, 6, 1), (bars.jump, 3, 1),
    (bars.film, 5, 1), (bars.kink, 4, 1), (bars.degenerate, 3, 1), (bars.pole, 3, 1),
    (bars.transfer, 4, 1), (flows.outlet, 3, 1), (flows.duct, 3, 1), (flows.crossflow, 2, 0),
    (singular.kellogg, 2, 0), (singular.notch, 2, 1), (singular.motz, 2, 0), (offset, 6, 2))


def _plain(family: Callable[[Random, int], Problem], random: Random, index: int) -> Problem:
    return family(random, index % VARIANTS)


def _hard(family: HardFamily, dimension: int, random: Random, index: int) -> Problem:
    problem = family(random, index, dimension)
    problem.choose_level()
    return problem


PLANE = [family.__name__ for family in (*smooth.FAMILIES, *rough.FAMILIES)]
SOLID = [family.__name__ for family in solid.FAMILIES]
MAKERS: dict[str, Callable[[Random, int], Problem]] = {
    family.__name__: partial(_plain, family)
    for family in (*smooth.FAMILIES, *rough.FAMILIES, *solid.FAMILIES)}
SHARES: dict[str, int] = {}
for _family, *_shares in HARD:
    for _dimension, _share in zip((2, 3), _shares):
        if _share:
            _name = _family.__name__ + "3d" * (_dimension == 3)
            MAKERS[_name], SHARES[_name] = partial(_hard, _family, _dimension), _share


def make(name: str, seed: int) -> Problem:
    """A problem such as `heater-12` depends only on its name and the seed."""
    family, index = name.split("-")
    return MAKERS[family](Random(f"{name} {seed}"), int(index))


def mix(families: Sequence[str]) -> Iterator[str]:
    """Problems' names without end. Any stretch of them has the families in their shares."""
    counts = dict.fromkeys(families, 0)
    while True:
        family = min(counts, key=lambda name: (counts[name] + 0.5) / SHARES.get(name, 1))
        yield f"{family}-{counts[family]}"
        counts[family] += 1
