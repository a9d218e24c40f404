"""Families whose diffusion and source depend on one coordinate, S. Each takes a random generator, a
variant and the dimension."""
import math
from dataclasses import dataclass
from random import Random
from typing import Optional, Sequence

import numpy as np

from trial import shapes
from trial.graded import Array, Graded, corner_box, plane
from trial.line import End, Line, Panels
from trial.problem import compile_formula, linear, log_uniform
from trial.shapes import ORIGIN, Box, Disk, Point, Polygon
from trial.spellings import SPELLINGS, Span

HELD = math.inf
LENGTH = 1.0


@dataclass
class Law:
    """Formulas of S, which runs from 0 to 1. They are smooth but at the breaks, and near those vary
    over `width`. `resistance` is the integral of 1/k from 0, and `sag` that of (the integral of
    f)/k, where they can be written down."""
    k: str = "1"
    f: str = "0"
    breaks: Sequence[float] = ()
    width: float = 0.1
    resistance: Optional[str] = None
    sag: Optional[str] = None
    is_singular: bool = False

    def edges(self) -> list[float]:
        finest = 1e-56 if self.is_singular else self.width * 1e-4
        steps = [0, *(sign * finest * 4.0 ** level for sign in (-1, 1)
                      for level in range(math.ceil(-math.log(finest, 4))))]
        graded = {at + step for at in self.breaks for step in steps}
        return sorted({i / 8 for i in range(9)} | {x for x in graded if 0 < x < LENGTH})


def any_ends(random: Random) -> list[End]:
    """A drop of value, or a flux or a transfer at one end."""
    other = random.choice([HELD, HELD, 0, log_uniform(random, 0.3, 100)])
    return random.sample([(HELD, 0.0), (other, 1.0)], 2)


def state(problem: Graded, law: Law, axis: int, start: float = 0) -> None:
    """`axis` is that of S among the parameters, where it begins at `start`."""
    problem.equation["diffusion"] = f"K * ({law.k})"
    problem.set_source(law.f)
    finest = 1e-14 if law.is_singular else law.width / 64
    problem.features = [plane(problem.parameters, axis, start + at, law.width, finest)
                        for at in law.breaks]
    if law.is_singular:
        problem.keep_origin()


def bar(random: Random, dimension: int, law: Law, ends: Sequence[End],
        may_turn: bool = True) -> Graded:
    """S runs along an axis of a box, or along a turned rectangle. The other sides are insulated.
    In one bar in three the far end's datum has a wave across it."""
    box = corner_box(random, dimension)
    is_turned = may_turn and dimension == 2 and random.random() < 0.2
    axis = 0 if is_turned else random.randrange(dimension)
    other = (axis + 1) % dimension
    box = Box(box.lower, tuple(LENGTH if i == axis else x for i, x in enumerate(box.upper)))
    frame = np.eye(dimension)
    if is_turned:
        angle = random.uniform(0, math.tau)
        frame = np.array([shapes.polar(1, angle), shapes.polar(1, angle + math.pi / 2)])

    def turn(point: Point) -> tuple[Point, float]:
        return tuple((point @ frame).tolist()), 1

    if is_turned:
        corners = [ORIGIN, (LENGTH, 0), box.upper, (0, box.upper[1])]
        problem = Graded(random, Polygon([turn(corner)[0] for corner in corners]))
        problem.parameters, problem.chart, problem.measure = box, turn, math.prod(box.upper)
        problem.define.update(S=linear(frame[0].tolist()), T=linear(frame[1].tolist()))
        names = ["side4", "side2"]
    else:
        problem = Graded(random, box)
        problem.define.update(S="XYZ"[axis], T="XYZ"[other])
        names = box.sides()[2 * axis:2 * axis + 2]
    state(problem, law, axis)

    k, f = (compile_formula(text, {}, "S") for text in (law.k, law.f))
    panels = Panels(law.edges(), lambda s: k((s,)), lambda s: f((s,)))
    line, wave = Line(panels, ends), math.pi / box.upper[other]
    height = round(random.uniform(0.2, 1), 2) if random.random() < 1 / 3 else 0
    ripple = Line(panels, [(ends[0][0], 0), (ends[1][0], height)], wave)

    def reference(points: Array) -> Array:
        local = points @ frame.T
        return line(local[:, axis]) + ripple(local[:, axis]) * np.cos(wave * local[:, other])

    data = [repr(ends[0][1]), repr(ends[1][1]) + f" + {height}*cos({wave!r}*T)" * bool(height)]
    problem.boundary = {"default": problem.side(0), **{
        name: problem.side(end[0], datum) for name, end, datum in zip(names, ends, data)}}
    problem.reference, problem.integral = reference, line.integral() * problem.measure
    problem.fluxes = {name: flux * problem.measure
                      for name, flux, end in zip(names, line.fluxes, ends) if any(end)}
    sag = "0" if law.f == "0" else law.sag
    if law.resistance and sag and not height:
        problem.define["v"] = f"{line.start[0]!r} + {line.start[1]!r}*({law.resistance}) - ({sag})"
    return problem


def ring(random: Random, law: Law, ends: Sequence[End]) -> Graded:
    """S runs from a round hole to the rim."""
    inner = round(random.uniform(0.3, 1), 2)
    radii = (inner, inner + LENGTH)
    problem = Graded(random, Disk(ORIGIN, radii[1]))
    problem.holes = [Disk(ORIGIN, inner)]
    problem.parameters = Box((inner, 0), (radii[1], math.tau))
    problem.chart = lambda point: (shapes.polar(point[0], point[1]), point[0])
    problem.measure = math.pi * (radii[1] ** 2 - inner ** 2)
    problem.define["S"] = f"hypot(X, Y) - {inner!r}"
    state(problem, law, 0, inner)
    k, f = (compile_formula(f"({text}) * (S + {inner!r})", {}, "S") for text in (law.k, law.f))
    line = Line(Panels(law.edges(), lambda s: k((s,)), lambda s: f((s,))),
                [(h * r, datum if h else datum * r) for (h, datum), r in zip(ends, radii)])
    names = ["hole1", "rim"]
    problem.boundary = {name: problem.side(h, repr(datum)) for name, (h, datum) in zip(names, ends)}
    problem.reference = lambda points: line(np.hypot(*points.T) - inner)
    problem.integral = math.tau * (line.integral(1) + inner * line.integral())
    problem.fluxes = {name: math.tau * flux
                      for name, flux, end in zip(names, line.fluxes, ends) if any(end)}
    return problem


def place_and_width(random: Random) -> tuple[float, float]:
    return round(random.uniform(0.1, 0.8), 3), log_uniform(random, 1e-4, 0.03)


def contrast(random: Random, largest: float) -> float:
    return float(f"{log_uniform(random, 2, largest) ** random.choice([-1, 1]):.3g}")


def at_times_heated(random: Random) -> str:
    return random.choice(["0", "0", repr(log_uniform(random, 0.3, 10))])


def ramp(random: Random, variant: int, dimension: int) -> Graded:
    """The diffusion changes steeply, but does not jump."""
    (at, width), ratio = place_and_width(random), contrast(random, 1000)
    t = f"((S - {at!r})/{width!r})"
    clamped = f"min(1, max(0, {t}))"
    rise = f"1 + {ratio - 1!r}*"
    straight = (f"min(S, {at!r}) + {width / (ratio - 1)!r}*log({rise}{clamped})"
                f" + max(0, S - {at + width!r})/{ratio!r}")
    k, resistance = [
        (rise + clamped, straight),
        (f"{rise}(1 + tanh(2*{t}))/2", None),
        (f"if(S < {at!r}, 1, if(S < {at + width!r}, {rise}{t}, {ratio!r}))", straight),
        (f"exp({math.log(ratio)!r}*{clamped})", None),
        (f"{rise}{clamped}^2*(3 - 2*{clamped})", None),
        (f"{rise}(0.5 + atan({t})/pi)", None),
        (f"{rise}(1 + erf({t}))/2", None)][variant % 7]
    law = Law(k, at_times_heated(random), (at, at + width), width, resistance)
    if dimension == 2 and random.random() < 0.1:
        return ring(random, law, any_ends(random))
    return bar(random, dimension, law, any_ends(random))


def jump(random: Random, variant: int, dimension: int) -> Graded:
    """The diffusion jumps on a plane, and no region says so."""
    at, ratio = place_and_width(random)[0], contrast(random, 1e4)
    k = [f"if(S < {at!r}, 1, {ratio!r})", f"1 + {ratio - 1!r}*(S >= {at!r})",
         f"(2*S <= {2 * at!r}) + {ratio!r}*(2*S > {2 * at!r})",
         f"if(max(0, {at!r} - S) > 0, 1, {ratio!r})"][variant % 4]
    law = Law(k, at_times_heated(random), (at,), 0.01,
              f"min(S, {at!r}) + max(0, S - {at!r})/{ratio!r}")
    return bar(random, dimension, law, any_ends(random))


def film(random: Random, variant: int, dimension: int) -> Graded:
    """A thin layer of another diffusion, in each spelling of a patch."""
    (at, width), spelling = place_and_width(random), SPELLINGS[variant % len(SPELLINGS)]
    half = width / 2
    ratio = log_uniform(random, width, 0.3) if random.random() < 0.75 else contrast(random, 1000)
    k = f"1 + {ratio - 1!r}*{spelling.formula([Span(0, at, half)]).replace('X', 'S')}"
    sharp = f"S + {1 / ratio - 1!r}*min({width!r}, max(0, S - {at - half!r}))"
    breaks = sorted({0, *(x for x in spelling.breaks if abs(x) <= 1)}, key=abs)
    law = Law(k, at_times_heated(random), [at + half * x for x in breaks], half,
              sharp if spelling.jumps() else None)
    return bar(random, dimension, law, any_ends(random))


def kink(random: Random, variant: int, dimension: int) -> Graded:
    """The source or the diffusion has a kink, or the source a step."""
    at, slope = place_and_width(random)[0], log_uniform(random, 2, 50)
    d = f"(S - {at!r})"
    law = [Law(f=f"{slope}*abs{d}", resistance="S",
               sag=f"{slope}*((abs{d}^3 - {at!r}^3)/6 + {at!r}^2*S/2)"),
           Law(k=f"1 + {slope}*abs{d}", f=at_times_heated(random)),
           Law(f=f"{slope}*max(0, {d})", resistance="S", sag=f"{slope}*max(0, {d})^3/6"),
           Law(k=f"1 + {slope}*min(S, {at!r})", f=at_times_heated(random)),
           Law(f=f"if(S > {at!r}, {slope}, 0)", resistance="S", sag=f"{slope}*max(0, {d})^2/2"),
           Law(f=f"{slope}*sqrt(({d})^2)")][variant % 6]
    law.breaks, law.width = (at,), 0.01
    if dimension == 2 and random.random() < 0.1:
        return ring(random, law, any_ends(random))
    return bar(random, dimension, law, any_ends(random))


def degenerate(random: Random, variant: int, dimension: int) -> Graded:
    """The diffusion vanishes, or all but vanishes, at a held side."""
    power = [0.5, round(random.uniform(0.1, 0.6), 2), 1][variant % 3]
    gap = (log_uniform(random, 1e-8, 1e-2) if power == 1 else
           random.choice([0, 1e-12, log_uniform(random, 1e-10, 1e-3)]))
    base = f"(S + {gap!r})" if gap else "S"
    resistance = (f"log({base}/{gap!r})" if power == 1 else
                  f"({base}^{1 - power!r} - {gap ** (1 - power)!r})/{1 - power!r}")
    law = Law(f"sqrt({base})" if power == 0.5 else f"{base}^{power!r}", at_times_heated(random),
              (0,), 0.01, resistance, is_singular=True)
    return bar(random, dimension, law, [(HELD, 0), (random.choice([HELD, 0]), 1)], may_turn=False)


def pole(random: Random, variant: int, dimension: int) -> Graded:
    """The source is infinite at a side, but has an integral."""
    power = round(random.uniform(0.1, 0.7), 2)
    f, sag = [("1/sqrt(S)", "4/3*S^1.5"),
              (f"S^-{power!r}", f"S^{2 - power!r}/{(1 - power) * (2 - power)!r}"),
              ("-log(S)", "S^2*(3/4 - log(S + 1e-300)/2)")][variant % 3]
    ends = random.choice([[(HELD, 0.0), (HELD, 0.0)], [(0, 0.0), (HELD, 0.0)], any_ends(random)])
    return bar(random, dimension, Law("1", f, (0,), 0.01, "S", sag, True), ends, may_turn=False)


def transfer(random: Random, variant: int, dimension: int) -> Graded:
    """A transfer so large that it stands for a value, or one that barely holds the level."""
    stiff, weak = log_uniform(random, 1e4, 1e14), log_uniform(random, 1e-5, 1e-2)
    choices: list[list[End]] = [
        [(0, 0.0), (stiff, 0.0)], [(0, 0.0), (weak, 0.0)],
        [(stiff, 1.0), (log_uniform(random, 1e4, 1e14), 0.0)],
        [(weak, 1.0), (2 * weak, 0.0)], [(weak, 1.0), (stiff, 0.0)]]
    ends = choices[variant % len(choices)]
    law = random.choice([Law(f="1", resistance="S", sag="S^2/2"), Law("1 + S^2", "exp(S)")])
    law.breaks = (LENGTH,)
    if dimension == 2 and random.random() < 0.25:
        return ring(random, law, ends)
    return bar(random, dimension, law, ends)
