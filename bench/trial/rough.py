"""Families with a singular corner, a peak, a layer or a jump of the diffusion. Where the solution
is singular the source is written out, since a manufactured one would be a difference of huge terms.
"""
import math
from random import Random

from trial import shapes
from trial.problem import Problem, linear, log_uniform, squared_distance
from trial.shapes import ORIGIN, Box, Polygon, minus, polar


def angle_from(direction: float) -> str:
    """The formula of the polar angle, counted from that direction. Its cut lies opposite."""
    return f"atan2({linear(polar(1, direction + math.pi / 2))}, {linear(polar(1, direction))})"


def singular_corner(random: Random, opening: float, first: str, last: str) -> Problem:
    """The strongest singularity between two sides, each of which has a value or a flux."""
    bisector = random.uniform(0, math.tau)
    problem = Problem(random, shapes.fan(random, bisector, opening))
    power = math.pi / opening / (1 if first == last else 2)
    if power < 0.5:
        # Eight digits need subdomains narrower than the rounding of distant coordinates.
        problem.origin = [0, 0]
    problem.define["theta"] = f"{angle_from(bisector)} + {opening / 2!r}"
    singular = f"hypot(X, Y)^{power!r} * {'sin' if first == 'value' else 'cos'}({power!r}*theta)"
    names = problem.outline.sides()
    kinds = {names[0]: first, names[-1]: last}
    if random.random() < 0.5:
        problem.define["v"], problem.equation["source"] = singular, "0"
        problem.mix_sides({side: {kind: "U" if kind == "value" else "0"}
                           for side, kind in kinds.items()})
    else:
        smooth, source = problem.smooth_and_source()
        problem.define["v"] = f"{log_uniform(random, 0.01, 3)} * {singular} + {smooth}"
        problem.set_source(source)
        problem.mix_sides({side: problem.condition(kind) for side, kind in kinds.items()})
    return problem


def corner(random: Random, variant: int) -> Problem:
    """A re-entrant corner between two values, two fluxes, or one of each."""
    first, last = [("value", "value"), ("flux", "flux"), ("value", "flux")][variant]
    return singular_corner(random, math.pi * random.uniform(1.1, 1.9 if first == last else 1.5),
                           first, last)


def switch(random: Random, variant: int) -> Problem:
    """A value changes to a flux on a straight side, or at an obtuse corner."""
    first, last = random.sample(["value", "flux"], 2)
    return singular_corner(random, math.pi * (random.uniform(0.6, 0.9) if variant == 2 else 1),
                           first, last)


def logarithm(random: Random, variant: int) -> Problem:
    """The weak singularities of a right angle whose data do not fit each other."""
    problem = Problem(random, Box(ORIGIN, (random.uniform(0.5, 1), random.uniform(0.5, 1))))
    problem.define.update(r="hypot(X, Y)", theta="atan2(Y, X)")
    if variant == 0:
        # As in the torsion of a bar: a constant source, and zero on both sides.
        singular, source = "-(2*X*Y*log(r) + (X^2 - Y^2)*theta) / pi - Y^2/2", "1"
        given = {"bottom": {"value": "U"}, "left": {"value": "U"}}
    else:
        # Heat enters through one side, beside another that is held at a constant value.
        singular, source = "Y*log(r) + X*theta", "0"
        given = {"bottom": {"value": "U"}, "left": {"flux": "-K*A/L * pi/2"}}
    problem.define["v"] = f"if(r > 0, {singular}, 0)"
    problem.set_source(source)
    if variant == 1:
        problem.boundary.update(given)
    else:
        problem.mix_sides(given)
    return problem


def peak(random: Random, variant: int) -> Problem:
    """A Gaussian alone; a very narrow one on a smooth background; three of them."""
    problem = Problem(random, shapes.any_outline(random))
    terms = [problem.smooth(3)] if variant else []
    for room in shapes.free_disks(random, problem.outline, 3 if variant == 2 else 1):
        width = log_uniform(random, *((0.002, 0.006) if variant == 1 else (0.008, 0.04)))
        terms.append(f"exp(-{squared_distance(room.centre)} / {width}^2)")
        problem.landmarks.append((room.centre, width ** 2))
    problem.define["v"] = " + ".join(terms)
    if variant:
        problem.mix_sides()
    return problem


def layer(random: Random, variant: int) -> Problem:
    """At an outflow side; along two sides, from a strong reaction; along a disk's rim."""
    width = log_uniform(random, 0.003, 0.03)
    if variant == 2:
        rim = shapes.disk(random)
        problem = Problem(random, rim)
        problem.define["v"] = (f"exp((X^2 + Y^2 - {rim.radius!r}^2) / {2 * width})"
                               f" + {problem.smooth(3)}")
        problem.equation["reaction"] = f"K / ({width}*L)^2"
        return problem
    outline = shapes.box(random)
    problem = Problem(random, outline)
    right, top = (f"exp(({axis} - {end!r}) / {width})" for axis, end in zip("XY", outline.upper))
    if variant == 0:
        problem.define["v"] = f"(1 - {right}) * (2 + {problem.smooth(3)})"
        problem.set_convection([1 / width, 0])
    else:
        problem.define["v"] = f"1 - {right} - {top}"
        problem.equation.update(reaction=f"K / ({width}*L)^2",
                                source=f"K * (U + A) / ({width}*L)^2")
    return problem


def front(random: Random, variant: int) -> Problem:
    """An interior layer: straight, circular or wavy."""
    problem = Problem(random, shapes.any_outline(random))
    width, angle = log_uniform(random, 0.008, 0.05), random.uniform(0, math.tau)
    across, along = linear(polar(1, angle)), linear(polar(1, angle + math.pi / 2))
    problem.define["v"] = [
        f"tanh(({across} - {random.uniform(-0.1, 0.1):.3f}) / {width})",
        f"atan((sqrt{squared_distance(polar(1.2, angle))} - 1.2) / {width})",
        f"erf(({across} - 0.1*sin(5*{along})) / {width})"][variant]
    if variant == 0:
        problem.mix_sides()
    return problem


def contrast(random: Random, variant: int) -> float:
    """A region's diffusion over the rest's."""
    return [log_uniform(random, 3, 1e4), 1e6, log_uniform(random, 1e-6, 0.1)][variant]


def strata(random: Random, variant: int) -> Problem:
    """Two materials that meet on a line, which is slanted in the first variant."""
    outline = shapes.box(random)
    (left, bottom), (right, top) = outline.bounds()
    start, end = (bottom + (top - bottom) * random.uniform(0.05, 0.8) for _ in range(2))
    end = start if variant else end
    problem = Problem(random, outline)
    ratio = contrast(random, variant)
    below = (Box(outline.lower, (right, end)) if variant else
             Polygon([(left, bottom), (right, bottom), (right, end), (left, start)]))
    problem.add_material("base", below, diffusion=f"{ratio} * K")
    dx, dy = minus((right, end), (left, start))
    problem.define["height"] = linear((-dy, dx), (left, start))
    # The flux across the line is the smooth factor, from either side.
    least = min(ratio, 1)
    problem.define["v"] = (f"{problem.smooth(5)} * height * if(height < 0, {least / ratio!r}, "
                           f"{least}) + cos(3*{linear((dx, dy))})")
    return problem


def inclusion(random: Random, variant: int) -> Problem:
    """A disk of another material in a uniform or a saddle field, with a uniform source."""
    problem = Problem(random, shapes.any_outline(random))
    core = shapes.free_disks(random, problem.outline, 1)[0]
    ratio, order = contrast(random, variant), random.randint(1, 2)
    problem.add_material("core", core, diffusion=f"{ratio} * K")
    angle = random.uniform(0, math.tau)
    first, second = (linear(polar(1, angle + turn), core.centre) for turn in (0, math.pi / 2))
    heat = min(ratio, 1)
    problem.define.update(
        field=first if order == 1 else f"{first} * {second}", R2=repr(core.radius ** 2),
        r2=squared_distance(core.centre),
        v=f"if(r2 < R2, {2 / (1 + ratio)!r}*field + {heat / ratio!r}*(R2 - r2), "
          f"field*(1 + {(1 - ratio) / (1 + ratio)!r}*(R2/r2)^{order}) + {heat}*(R2 - r2))")
    problem.set_source(f"4*{heat}")
    problem.mix_sides()
    return problem


def wedge(random: Random, variant: int) -> Problem:
    """A sector of another material, whose tip is singular."""
    angles = shapes.angles_around(random, random.randint(6, 8))
    outline = Polygon([polar(random.uniform(0.8, 1), angle) for angle in angles])
    span, ratio = random.randint(1, 2), contrast(random, variant)
    problem = Problem(random, outline)
    problem.add_material("sector", Polygon([ORIGIN, *outline.vertices[:span + 1]]),
                         diffusion=f"{ratio} * K")
    inner, bisector = (angles[span] - angles[0]) / 2, (angles[span] + angles[0]) / 2
    outer = math.pi - inner
    # The singular mode is even about the bisector if the sector conducts better, and else odd.
    mode, other = (math.cos, math.sin) if ratio > 1 else (math.sin, math.cos)
    low, high = math.pi / 2 / outer, 1.0
    for _ in range(60):
        power = (low + high) / 2
        flux_jump = (ratio * other(power * inner) * mode(power * outer)
                     + mode(power * inner) * other(power * outer))
        low, high = (power, high) if flux_jump > 0 else (low, power)
    problem.define.update(
        theta=angle_from(bisector), behind=angle_from(bisector + math.pi),
        v=f"hypot(X, Y)^{power!r} * if(abs(theta) < {inner!r}, "
          f"{mode(power * outer)!r}*{mode.__name__}({power!r}*theta), "
          f"{mode(power * inner)!r}*{mode.__name__}(-{power!r}*behind))")
    problem.equation["source"] = "0"
    return problem


FAMILIES = (corner, switch, logarithm, peak, layer, front, strata, inclusion, wedge)
