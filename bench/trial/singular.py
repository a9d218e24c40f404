"""Families whose solutions are series of powers around a singular point, or in 3D an edge along z.
Each takes a random generator, a variant and the dimension."""
import cmath
import math
from random import Random
from typing import Callable, Sequence

from trial.graded import Feature, Graded
from trial.problem import log_uniform
from trial.shapes import ORIGIN, Box, Point, Polygon

# v is the sum of height r^power cos(power theta - phase).
Series = Sequence[tuple[float, float, float]]


def formula(series: Series) -> str:
    return " + ".join(f"{height!r}*r^{power!r}*cos({power!r}*theta - {phase!r})"
                      for height, power, phase in series)


def stream(series: Series, point: Point, turns: int = 0) -> float:
    """The harmonic conjugate, whose rise along an anticlockwise path is the flux out through it.
    `turns` takes a point on the positive x axis as the end of the turn."""
    r, theta = cmath.polar(complex(*point))
    theta = theta % math.tau + turns * math.tau
    return float(sum(height * r ** power * math.sin(power * theta - phase)
                     for height, power, phase in series))


def around_origin(problem: Graded) -> None:
    problem.keep_origin()
    problem.define.update(r="hypot(X, Y)", theta="atan2(Y, X) + 2*pi*(atan2(Y, X) < -1e-9)")
    problem.features = [Feature((0, 0, *problem.parameters.lower[2:]),
                                (0, 0, *problem.parameters.upper[2:]), 0.01, 1e-9)]


def prism(random: Random, dimension: int) -> tuple[Graded, Callable[[Point, Point], Box], float]:
    """A square around the origin or a prism on it, a maker of boxes as high, and that height."""
    height = round(random.uniform(0.5, 1.5), 2) if dimension == 3 else 1

    def raised(lower: Point, upper: Point) -> Box:
        return Box((*lower, 0)[:dimension], (*upper, height)[:dimension])

    problem = Graded(random, raised((-1, -1), (1, 1)))
    around_origin(problem)
    problem.boundary.update({name: problem.side(0) for name in problem.outline.sides()[4:]})
    return problem, raised, height


def kellogg(random: Random, variant: int, dimension: int) -> Graded:
    """A checkerboard of contrast 2 to 160, in regions or in a formula."""
    problem, raised, height = prism(random, dimension)
    power = log_uniform(random, 0.1, 0.8)
    angle = math.pi * power / 4
    ratio, steep = 1 / math.tan(angle) ** 2, math.tan(angle)
    if variant % 3 == 2:
        problem.equation["diffusion"] = f"K * if((X > 0) == (Y > 0), {ratio!r}, 1)"
    else:
        problem.add_material("first", raised(ORIGIN, (1, 1)), diffusion=f"{ratio!r} * K")
        problem.add_material("third", raised((-1, -1), ORIGIN), diffusion=f"{ratio!r} * K")
    # Even about the middles of the good conductors, and odd about those of the others.
    quadrants = [[(size, power, (2 * i + 1) * angle + i % 2 * math.pi / 2)]
                 for i, size in enumerate([steep, -1, -steep, 1])]
    first, second, third, fourth = map(formula, quadrants)
    problem.define["v"] = (f"if(theta < pi, if(theta < pi/2, {first}, {second}), "
                           f"if(theta < 3*pi/2, {third}, {fourth}))")
    path = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
    halves = [(1 if i // 2 % 2 else ratio) * (stream(quadrants[i // 2], path[i + 1], i // 7)
                                              - stream(quadrants[i // 2], path[i]))
              for i in range(8)]
    problem.fluxes = {name: height * (halves[i] + halves[i - 1])
                      for name, i in zip(problem.outline.sides(), (4, 0, 6, 2))}
    problem.integral = 0
    return problem


def powers(random: Random, lowest: float, step: float, phase: float) -> Series:
    return [(round(random.uniform(-0.5, 0.5), 2) if i else 1, lowest + i * step, phase)
            for i in range(3)]


def notch(random: Random, variant: int, dimension: int) -> Graded:
    """An L whose two inner sides are held or insulated."""
    problem, raised, height = prism(random, dimension)
    problem.holes, problem.measure = [raised((0, -1), (1, 0))], 3 * height
    is_held = variant % 2 == 0
    series = powers(random, 2 / 3, 2 / 3, is_held * math.pi / 2)
    problem.define["v"] = formula(series)
    problem.boundary["hole1"] = problem.side(math.inf if is_held else 0)
    path = [(1, 0), (1, 1), (-1, 1), (-1, -1), (0, -1)]
    left, right, bottom, top = problem.outline.sides()[:4]
    problem.fluxes = {name: height * (stream(series, end) - stream(series, start))
                      for name, start, end in zip((right, top, left, bottom), path, path[1:])}
    if is_held:
        problem.fluxes["hole1"] = -sum(problem.fluxes.values())
    return problem


def motz(random: Random, variant: int, dimension: int) -> Graded:
    """A straight side is held up to a point, and insulated beyond it. A box cannot state that, so
    it is plane."""
    left, right, top = (round(random.uniform(0.4, 1), 2) for _ in range(3))
    path = [ORIGIN, (right, 0), (right, top), (-left, top), (-left, 0)]
    problem = Graded(random, Polygon(path))
    around_origin(problem)
    held, insulated = ("side1", "side5") if variant % 2 else ("side5", "side1")
    series = powers(random, 0.5, 1, variant % 2 * math.pi / 2)
    problem.define.update(theta="atan2(abs(Y), X)", v=formula(series))
    problem.boundary.update({held: problem.side(math.inf), insulated: problem.side(0)})
    problem.fluxes = {name: stream(series, end) - stream(series, start) for name, start, end
                      in zip(problem.outline.sides(), path, [*path[1:], ORIGIN])
                      if name != insulated}
    return problem
