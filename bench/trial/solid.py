"""Families in three dimensions."""
from random import Random

from trial import shapes
from trial.problem import Problem
from trial.shapes import Box


def block(random: Random, variant: int) -> Problem:
    """A box with every kind of side: plain; with a variable diffusion; with a cavity."""
    outline = shapes.box(random, 3)
    problem = Problem(random, outline)
    problem.define["v"] = problem.smooth(4)
    if variant == 1:
        problem.vary_diffusion()
    if variant == 2:
        problem.holes.append(Box(*(tuple(x * random.uniform(0.3, 0.5) for x in corner)
                                   for corner in outline.bounds())))
    problem.mix_sides()
    return problem


def laminate(random: Random, variant: int) -> Problem:
    """Two materials 1000 times apart, stacked along x, y or z."""
    outline = shapes.box(random, 3)
    problem = Problem(random, outline)
    level = random.uniform(-0.2, 0.2)
    upper = tuple(level if axis == variant else x for axis, x in enumerate(outline.upper))
    problem.add_material("base", Box(outline.lower, upper), diffusion="1000 * K")
    across, first, second = ("XYZ"[(variant + i) % 3] for i in range(3))
    problem.define.update(
        height=f"{across} - {level!r}",
        v=f"{problem.smooth(4)} * height * if(height < 0, 0.001, 1) + sin(2*{first} + {second})")
    return problem


FAMILIES = (block, laminate)
