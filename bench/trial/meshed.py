"""A rectangle or a box as a fine mesh of simplices, with no facet where a formula jumps."""
import itertools
from random import Random

import numpy as np

from trial.problem import Problem
from trial.shapes import Box

STEPS = {2: 36, 3: 7}
ELEMENT_TYPES = {2: 1, 3: 2, 4: 4}
SHAKE = {2: 0.25, 3: 0.12}


def can_be_meshed(problem: Problem) -> bool:
    return isinstance(problem.outline, Box) and not problem.holes and not problem.regions


def mesh_text(problem: Problem) -> str:
    """In Gmsh's format 2.2, with the sides' names. Each box of a shaken grid is cut along its
    diagonal."""
    dimension, steps, random = problem.dimension, STEPS[problem.dimension], Random(0)
    lower, upper = problem.outline.bounds()
    places = list(itertools.product(range(steps + 1), repeat=dimension))
    numbers = {place: i + 1 for i, place in enumerate(places)}

    def position(place: tuple[int, ...]) -> str:
        shares = [(i + (0 < i < steps) * random.uniform(-1, 1) * SHAKE[dimension]) / steps
                  for i in place]
        point = problem.place(tuple((1 - t) * a + t * b for t, a, b in zip(shares, lower, upper)))
        return " ".join(map(repr, (*point, 0.0)[:3]))

    elements = []
    for start in itertools.product(range(steps), repeat=dimension):
        for order in itertools.permutations(np.eye(dimension, dtype=int)):
            corners = [tuple(map(int, corner)) for corner in np.cumsum([start, *order], axis=0)]
            elements.append((0, corners))
            for axis, end in itertools.product(range(dimension), range(2)):
                facet = [corner for corner in corners if corner[axis] == end * steps]
                if len(facet) == dimension:
                    elements.append((1 + 2 * axis + end, facet))
    names = [f'{dimension - 1} {i + 1} "{name}"' for i, name in enumerate(problem.outline.sides())]
    sections = {
        "PhysicalNames": names,
        "Nodes": [f"{numbers[place]} {position(place)}" for place in places],
        "Elements": [f"{i + 1} {ELEMENT_TYPES[len(corners)]} 2 {group} 1 "
                     + " ".join(str(numbers[corner]) for corner in corners)
                     for i, (group, corners) in enumerate(elements)]}
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
        "\n".join([f"${name}", str(len(lines)), *lines, f"$End{name}\n"])
        for name, lines in sections.items())
