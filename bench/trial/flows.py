"""Families with convection, whose solutions are sums of products of one-dimensional ones. Each
takes a random generator, a variant and the dimension."""
import math
from dataclasses import dataclass
from random import Random
from typing import Sequence

from trial.graded import Graded, corner_box, plane
from trial.problem import log_uniform


@dataclass
class Factor:
    """A function along one axis, with its outward slopes at both ends."""
    formula: str
    slopes: tuple[float, float]
    integral: float


class Channel(Graded):
    def __init__(self, random: Random, dimension: int) -> None:
        super().__init__(random, corner_box(random, dimension))
        self.lengths = self.parameters.upper
        self.along, self.across = random.sample(range(dimension), 2)
        self.velocity: list[object] = [0] * dimension

    def speed(self) -> float:
        """The Peclet number, with a sign."""
        return self.random.choice([1, 1, -1]) * log_uniform(self.random, 10, 3000)

    def exponential(self, axis: int, rate: float) -> Factor:
        """1 at the end where it is largest."""
        length = self.lengths[axis]
        peak = length if rate > 0 else 0
        start, end = math.exp(-rate * peak), math.exp(rate * (length - peak))
        if abs(rate) > 5:
            self.features.append(
                plane(self.parameters, axis, peak, 1 / abs(rate), 1 / abs(rate) / 16))
        return Factor(f"exp({rate!r}*({'XYZ'[axis]} - {peak!r}))", (-rate * start, rate * end),
                      -math.expm1(-abs(rate) * length) / abs(rate))

    def solve(self, terms: Sequence[tuple[float, dict[int, Factor]]]) -> None:
        """A term is constant along the axes that it leaves out. Sides without any slope are
        insulated, and the others held."""
        self.set_convection(self.velocity)
        self.define["v"] = " + ".join(
            "*".join([repr(height), *(factor.formula for factor in factors.values())])
            for height, factors in terms)
        constants = {axis: Factor("1", (0, 0), length) for axis, length in enumerate(self.lengths)}
        full = [(height, {**constants, **factors}) for height, factors in terms]
        self.integral = sum(height * math.prod(factor.integral for factor in factors.values())
                            for height, factors in full)
        self.boundary = {}
        for side, name in enumerate(self.outline.sides()):
            axis, end = divmod(side, 2)
            if axis != self.along and not any(any(factors[axis].slopes) for _, factors in full):
                self.boundary[name] = self.side(0)
                continue
            self.boundary[name] = {"value": "u0"}
            self.fluxes[name] = sum(
                height * math.prod(factor.slopes[end] if i == axis else factor.integral
                                   for i, factor in factors.items()) for height, factors in full)


def outlet(random: Random, variant: int, dimension: int) -> Graded:
    """A layer where the flow leaves through a held side: plain, or with a uniform source."""
    problem = Channel(random, dimension)
    axis, speed = problem.along, problem.speed()
    problem.velocity[axis] = speed
    length = problem.lengths[axis]
    terms = [(1.0, {axis: problem.exponential(axis, speed)})]
    if variant % 2:
        problem.set_source(repr(-abs(speed) / length))
        terms.append((-math.copysign(1, speed) / length,
                      {axis: Factor("XYZ"[axis], (-1, 1), length ** 2 / 2)}))
    problem.solve(terms)
    # The ends' values are plain numbers, so that no datum gives the layer away.
    for end in (0, 1):
        at = tuple(end * x for x in problem.lengths)
        problem.boundary[problem.outline.sides()[2 * axis + end]] = problem.side(
            math.inf, repr(problem.solution([at])[0]))
    return problem


def duct(random: Random, variant: int, dimension: int) -> Graded:
    """A profile that is carried between held or insulated walls to a cold outlet."""
    problem = Channel(random, dimension)
    along, across, speed = problem.along, problem.across, problem.speed()
    problem.velocity[along] = speed
    count = random.randint(1, 3)
    wave, sign = count * math.pi / problem.lengths[across], (-1) ** count
    angle = f"({wave!r}*{'XYZ'[across]})"
    profile = (Factor(f"cos{angle}", (0, 0), 0) if variant % 2 else
               Factor(f"sin{angle}", (-wave, sign * wave), (1 - sign) / wave))
    fast = speed / 2 + math.copysign(math.hypot(speed / 2, wave), speed)
    slow = -wave ** 2 / fast
    left = math.exp(-abs(slow) * problem.lengths[along])
    problem.solve([(height, {along: problem.exponential(along, rate), across: profile})
                   for height, rate in [(-left, fast), (1, slow)]])
    problem.boundary[problem.outline.sides()[2 * along + (speed > 0)]] = problem.side(math.inf)
    return problem


def crossflow(random: Random, variant: int, dimension: int) -> Graded:
    """A slanted flow with layers at two sides, or two flows that meet in an inner layer."""
    problem = Channel(random, dimension)
    along, across, speed = problem.along, problem.across, problem.speed()
    if variant % 2:
        length = problem.lengths[along]
        at, width = round(random.uniform(0.3, 0.7) * length, 3), math.sqrt(2 / abs(speed))
        problem.velocity[along] = f"{-abs(speed)!r}*({'XYZ'[along]} - {at!r})"
        problem.features.append(plane(problem.parameters, along, at, width, width / 4))
        ends = (-at / width, (length - at) / width)
        low, high = (math.exp(-z * z) / math.sqrt(math.pi) for z in ends)
        integral = width * (ends[1] * math.erf(ends[1]) + high - ends[0] * math.erf(ends[0]) - low)
        problem.solve([(1, {along: Factor(f"erf(({'XYZ'[along]} - {at!r})/{width!r})",
                                          (-2 * low / width, 2 * high / width), integral)})])
        return problem
    speeds = {along: speed, across: round(speed * random.uniform(0.3, 1), 1)}
    layers = {axis: problem.exponential(axis, rate) for axis, rate in speeds.items()}
    problem.velocity = [speeds.get(axis, 0) for axis in range(dimension)]
    problem.solve([(1, {}), (1, layers), *((-1, {axis: layer}) for axis, layer in layers.items())])
    return problem
