"""Families with a small patch of source, flux or value in a box. Each takes a random generator, a
variant and the dimension."""
import math
from random import Random
from typing import Sequence

import numpy as np

from trial.graded import Array, Feature, Graded, corner_box, replaced
from trial.heat_kernel import Delta, Dipole, Interval, Pieces, Potential, Profile
from trial.problem import log_uniform, squared_distance
from trial.spellings import SPELLINGS, Span, Spelling

HELD = math.inf
Term = tuple[float, Sequence[Profile]]


class Block(Graded):
    """Each side is held or insulated. They are numbered 2 * axis + end."""

    def __init__(self, random: Random, dimension: int) -> None:
        super().__init__(random, corner_box(random, dimension))
        self.lengths = self.parameters.upper
        self.names = self.outline.sides()
        self.transfers = [random.choice([0, HELD, HELD]) for _ in self.names]
        self.transfers[random.randrange(2 * dimension)] = HELD

    def patch(self, spelling: Spelling, axes: Sequence[int]) -> list[Span]:
        """From 1e-4 to a tenth of the domain wide, and one time in six close to a side."""
        half, spans = log_uniform(self.random, 0.5e-4, 0.04), []
        for axis in axes:
            own = min(0.04, max(0.5e-4, log_uniform(self.random, half / 1.5, half * 1.5)))
            margin = own * (spelling.breaks[-1] + 1)
            centre = (margin if self.random.random() < 1 / 6 / len(axes) else
                      self.random.uniform(margin, self.lengths[axis] - margin))
            spans.append(Span(axis, round(centre, 6), own))
        return spans

    def mark(self, spans: Sequence[Span], within: Feature) -> Feature:
        lower, upper = within.lower, within.upper
        for span in spans:
            lower = replaced(lower, span.axis, span.centre - span.half)
            upper = replaced(upper, span.axis, span.centre + span.half)
        half = min(span.half for span in spans)
        self.features.append(Feature(lower, upper, half, half / 4))
        return self.features[-1]

    def mark_rim(self, patch: Feature, axes: Sequence[int]) -> None:
        """Where a value jumps, a sliver as wide as the accuracy can hold the whole error."""
        finest = patch.width * (1e-8 if self.dimension == 2 else 1e-4)
        self.features += [
            Feature(replaced(patch.lower, axis, x), replaced(patch.upper, axis, x), patch.width,
                    finest) for axis in axes for x in (patch.lower[axis], patch.upper[axis])]

    def whole(self) -> Feature:
        return Feature(self.parameters.lower, self.lengths, 0.1, 0.1)

    def face(self, side: int) -> Feature:
        axis, at = side // 2, self.position(side)
        return Feature(replaced(self.parameters.lower, axis, at), replaced(self.lengths, axis, at),
                       0.1, 0.1)

    def position(self, side: int) -> float:
        return side % 2 * self.lengths[side // 2]

    def across(self, side: int) -> list[int]:
        return [axis for axis in range(self.dimension) if axis != side // 2]

    def profiles(self, given: dict[int, Profile]) -> list[Profile]:
        """Constant along the axes that are not given."""
        return [given.get(axis, Pieces(np.ones_like, (0, 1), 0, length))
                for axis, length in enumerate(self.lengths)]

    def solve(self, terms: Sequence[Term]) -> Potential:
        """Gives all sides zero data."""
        potential = Potential([Interval(length, self.transfers[2 * axis:2 * axis + 2])
                               for axis, length in enumerate(self.lengths)], terms)
        self.reference, self.integral = potential, potential.integral()
        self.boundary = {name: self.side(h) for name, h in zip(self.names, self.transfers)}
        self.fluxes = {name: potential.flux(*divmod(side, 2))
                       for side, name in enumerate(self.names) if self.transfers[side]}
        return potential

    def add_heater(self, spelling: Spelling, axes: Sequence[int], heat: float) -> tuple[Term, str]:
        spans = self.patch(spelling, axes)
        self.mark(spans, self.whole())
        profiles = self.profiles({span.axis: spelling.profile(span) for span in spans})
        height = heat / math.prod(profile.mass() for profile in profiles)
        return (height, profiles), f"{height!r} * {spelling.formula(spans)}"


def spelling_of(variant: int) -> Spelling:
    return SPELLINGS[variant % len(SPELLINGS)]


def heater(random: Random, variant: int, dimension: int) -> Graded:
    """A patch of source, which may run right across the box, or lie on a uniform source."""
    problem = Block(random, dimension)
    axes = sorted(random.sample(range(dimension), dimension - (random.random() < 0.2)))
    term, source = problem.add_heater(spelling_of(variant), axes, 1)
    terms = [term]
    if random.random() < 0.3:
        background = log_uniform(random, 0.1, 1000)
        terms.append((background, problem.profiles({})))
        source += f" + {background!r}"
    problem.set_source(source)
    problem.solve(terms)
    return problem


def pair(random: Random, variant: int, dimension: int) -> Graded:
    """A heater and a cooler that cancel, at times in an insulated box."""
    problem = Block(random, dimension)
    if variant % 3 == 2:
        problem.transfers, problem.is_floating = [0.0] * 2 * dimension, True
    terms, sources = zip(*(problem.add_heater(spelling, range(dimension), heat) for spelling, heat
                           in [(spelling_of(variant), 1), (random.choice(SPELLINGS), -1)]))
    problem.set_source(" + ".join(sources))
    problem.solve(terms)
    return problem


def spot(random: Random, variant: int, dimension: int) -> Graded:
    """A round patch of source, 1 - dip (r/a)^power. Outside, it acts as a point source."""
    problem = Block(random, dimension)
    spans = problem.patch(SPELLINGS[0], range(dimension))
    centre, radius = tuple(span.centre for span in spans), min(span.half for span in spans)
    problem.mark(spans, problem.whole())
    squared = squared_distance(centre)
    nested = [span.fill("{d}") for span in spans]
    distance = f"hypot({nested[0]}, {nested[1]})"
    distance = distance if dimension == 2 else f"hypot({distance}, {nested[2]})"
    formula, dip, power = [(f"({squared} < {radius!r}^2)", 0, 1),
                           (f"max(0, 1 - sqrt{squared}/{radius!r})", 1, 1),
                           (f"if({distance} <= {radius!r}, 1, 0)", 0, 1),
                           (f"max(0, 1 - {squared}/{radius!r}^2)", 1, 2)][variant % 4]
    sphere = 2 * math.pi * (dimension - 1)

    def moment(order: int) -> float:
        count = dimension + order
        return sphere * radius ** count * (1 / count - dip / (count + power))

    def drop(r: Array) -> Array:
        """From the centre to r, of the patch's potential less that of a point source."""
        own = r * r * (1 / (2 * dimension)
                       - dip * (r / radius) ** power / ((power + 2) * (power + dimension)))
        return own / moment(0) + (-np.log(r) if dimension == 2 else 1 / r) / sphere

    problem.set_source(f"{1 / moment(0)!r} * {formula}")
    point = problem.solve([(1, [Delta(x) for x in centre])])
    problem.reference = lambda points: point(points) + drop(radius) - drop(
        np.minimum(radius, np.linalg.norm(points - centre, axis=1)))
    problem.integral = point.integral() - moment(2) / moment(0) / (2 * dimension)
    return problem


def pad(random: Random, variant: int, dimension: int) -> Graded:
    """A patch of flux on an insulated side. The opposite side is held or cooled."""
    problem, spelling = Block(random, dimension), spelling_of(variant)
    side = random.randrange(2 * dimension)
    problem.transfers[side] = 0
    problem.transfers[side ^ 1] = random.choice([HELD, log_uniform(random, 0.05, 1000)])
    spans = problem.patch(spelling, problem.across(side))
    patch = problem.mark(spans, problem.face(side))
    problem.side_probes.append(patch.middle())
    profiles = problem.profiles({side // 2: Delta(problem.position(side)),
                                 **{span.axis: spelling.profile(span) for span in spans}})
    height = 1 / math.prod(profile.mass() for profile in profiles)
    problem.solve([(height, profiles)])
    name = problem.names[side]
    problem.boundary[name] = problem.side(0, f"{height!r} * {spelling.formula(spans)}")
    problem.fluxes[name] = 1
    return problem


def electrode(random: Random, variant: int, dimension: int) -> Graded:
    """A patch of value on a held side."""
    problem, spelling = Block(random, dimension), spelling_of(variant)
    side = random.randrange(2 * dimension)
    problem.transfers[side] = problem.transfers[side ^ 1] = HELD
    spans = problem.patch(spelling, problem.across(side))
    patch = problem.mark(spans, problem.face(side))
    profiles = problem.profiles({side // 2: Dipole(problem.position(side)),
                                 **{span.axis: spelling.profile(span) for span in spans}})
    problem.solve([(1, profiles)])
    name = problem.names[side]
    problem.boundary[name] = problem.side(HELD, spelling.formula(spans))
    del problem.fluxes[name]
    if spelling.jumps():
        # The side's own flux is then only a principal value, and is not judged.
        problem.mark_rim(patch, problem.across(side))
    else:
        problem.fluxes[name] = -sum(problem.fluxes.values())
    return problem


def lid(random: Random, variant: int, dimension: int) -> Graded:
    """One side is hot, so the value jumps where it meets a held side, and both fluxes are
    unbounded."""
    problem = Block(random, dimension)
    side = variant % (2 * dimension)
    neighbours = [2 * axis + end for axis in problem.across(side) for end in (0, 1)]
    problem.transfers[side] = problem.transfers[random.choice(neighbours)] = HELD
    problem.mark_rim(problem.face(side), problem.across(side))
    problem.solve([(1, problem.profiles({side // 2: Dipole(problem.position(side))}))])
    problem.boundary[problem.names[side]] = problem.side(HELD, "1")
    problem.fluxes.update({problem.names[other]: math.inf for other in [side, *neighbours]
                           if problem.transfers[other]})
    return problem
