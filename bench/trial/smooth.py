"""Families whose solutions are smooth. Each takes a random generator and a variant, 0 to 2."""
import math
from random import Random

from trial import shapes
from trial.problem import MANUFACTURED, Problem, Wave, linear, log_uniform, squared_distance
from trial.shapes import Box, Polygon, Shape, dot, minus


def polygon(random: Random, variant: int) -> Problem:
    """Convex or not, in either orientation, with a variable diffusion and every kind of side."""
    outline = shapes.star(random) if variant else shapes.convex(random)
    problem = Problem(random, Polygon(outline.vertices[::-1]) if variant == 2 else outline)
    problem.define["v"] = problem.smooth(12)
    problem.vary_diffusion()
    problem.mix_sides()
    return problem


def holes(random: Random, variant: int) -> Problem:
    """One to three holes, each with a pole of the solution inside."""
    problem = Problem(random, shapes.any_outline(random) if variant else shapes.disk(random))
    rooms = shapes.free_disks(random, problem.outline, variant + 1)
    problem.holes = [shapes.inscribed(random, room) for room in rooms]
    smooth, source = problem.smooth_and_source()
    problem.define["v"] = " + ".join([smooth, *(
        f"{random.uniform(-0.5, 0.5):.3f}*log{squared_distance(room.centre)}" for room in rooms)])
    problem.set_source(source)
    problem.mix_sides()
    return problem


def transport(random: Random, variant: int) -> Problem:
    """A swirl with decay; a fast flow; a slow one through a region that absorbs."""
    problem = Problem(random, shapes.any_outline(random))
    problem.define["v"] = problem.smooth()
    speed = log_uniform(random, *[(3, 10), (20, 100), (1, 3)][variant])
    if variant == 0:
        problem.set_convection([f"-{speed}*Y", f"{speed}*X"])
        problem.equation["reaction"] = f"{log_uniform(random, 1, 1000)} * K/L^2 * (1 + X^2)"
        problem.boundary = {"default": problem.condition("flux")}
        return problem
    problem.set_convection(shapes.polar(speed, random.uniform(0, math.tau)))
    if variant == 2:
        room = shapes.free_disks(random, problem.outline, 1)[0]
        problem.add_material("absorber", shapes.inscribed(random, room),
                             reaction=f"{log_uniform(random, 10, 1000)} * K/L^2")
        problem.vary_diffusion()
        problem.mix_sides()
    return problem


def helmholtz(random: Random, variant: int) -> Problem:
    """A negative reaction: below the first eigenvalue, or between two higher ones."""
    if variant == 0:
        problem = Problem(random, shapes.any_outline(random))
        problem.define["v"] = problem.smooth()
        # No domain in the unit disk has an eigenvalue below the disk's 5.78.
        problem.equation["reaction"] = f"-{random.uniform(2, 5.5):.3f} * K/L^2"
        return problem
    outline = shapes.box(random)
    width, height = minus(outline.upper, outline.lower)
    eigenvalues = sorted(math.pi ** 2 * ((m / width) ** 2 + (n / height) ** 2)
                         for m in range(1, 40) for n in range(1, 40))
    first = random.randint(2, 20) if variant == 1 else random.randint(40, 150)
    below, above = max(zip(eigenvalues[first:first + 3], eigenvalues[first + 1:]),
                       key=lambda pair: pair[1] - pair[0])
    square = (below + above) / 2
    problem = Problem(random, outline)
    problem.offset = 0
    problem.define["v"] = " + ".join(
        Wave(1, shapes.polar(math.sqrt(square), angle), angle).formula()
        for angle in shapes.angles_around(random, 3))
    problem.equation.update(reaction=f"-{square!r} * K/L^2", source="0")
    return problem


def mean_of(wave: Wave, outline: Polygon) -> float:
    """By the divergence theorem, edge by edge."""
    integral = area = 0.0
    for start, end in outline.edges():
        edge = minus(end, start)
        half = dot(wave.vector, edge) / 2
        mean_cosine = (math.cos(dot(wave.vector, start) + half + wave.phase)
                       * (math.sin(half) / half if half else 1))
        integral -= dot(wave.vector, (edge[1], -edge[0])) * mean_cosine
        area += (start[0] * end[1] - start[1] * end[0]) / 2
    return wave.height * integral / dot(wave.vector, wave.vector) / area


def floating(random: Random, variant: int) -> Problem:
    """Only fluxes are given, and the solution has mean zero."""
    if variant == 0:
        problem = Problem(random, shapes.disk(random))
        problem.define["v"] = f"sin({random.uniform(2, 8):.3f}*X) * exp(Y) + X^2 - Y^2"
    else:
        outline = shapes.convex(random) if variant == 1 else shapes.star(random)
        problem = Problem(random, outline)
        problem.define["v"] = " + ".join(f"{wave.formula()} - {mean_of(wave, outline)!r}"
                                         for wave in problem.waves())
        problem.vary_diffusion()
    problem.offset = 0
    problem.boundary = {"default": problem.condition("flux")}
    return problem


def plate(random: Random, variant: int) -> Problem:
    """Clamped; simply supported; some sides of each kind."""
    outlines: list[Shape] = [shapes.convex(random), shapes.box(random), shapes.disk(random)]
    problem = Problem(random, random.choice(outlines[:2] if variant == 2 else outlines))
    problem.define["v"] = problem.smooth(5)
    problem.equation = {"type": "biharmonic", "source": MANUFACTURED}
    keys = [["slope"], ["laplacian"], ["slope", "laplacian"]][variant]
    problem.boundary = {side: {"value": "u0", keys[i % len(keys)]: MANUFACTURED}
                        for i, side in enumerate(problem.outline.sides())}
    return problem


def thin(random: Random, variant: int) -> Problem:
    """Up to 300 times as long as wide: an insulated bar, a cooled fin, a slanted taper."""
    width = 2 / log_uniform(random, 20, 300)
    angle = random.uniform(0, math.tau) if variant == 2 else 0
    along, across = shapes.polar(1, angle), shapes.polar(1, angle + math.pi / 2)
    corners = [(-1.0, 0.0), (1.0, 0.0), (1.0, width / 2), (-1.0, width)]
    taper = Polygon([shapes.polar(t, angle + math.pi / 2, shapes.polar(s, angle))
                     for s, t in corners])
    problem = Problem(random, taper if variant == 2 else Box((-1, 0), (1, width)))
    problem.define["v"] = (f"{problem.smooth()} + {width!r} * cos(5*{linear(along)})"
                           f" * sin({linear(across)} / {width!r})")
    if variant == 2:
        problem.mix_sides()
    else:
        problem.boundary = {"left": problem.condition("value"),
                            "default": problem.condition("transfer" if variant else "flux")}
    return problem


FAMILIES = (polygon, holes, transport, helmholtz, floating, plate, thin)
