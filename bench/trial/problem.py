"""A problem that is stated without units, and written out in random ones."""
import json
import math
import re
from dataclasses import dataclass
from random import Random
from typing import Any, Callable, Optional, Sequence

from trial.shapes import Point, Shape, point_within

Section = dict[str, Any]
MANUFACTURED = "manufactured"
SAMPLES = 200
KINDS = ("value", "flux", "transfer")
FUNCTIONS: Section = {
    **vars(math), "abs": abs, "choose": lambda test, yes, no: yes if test else no}


def log_uniform(random: Random, low: float, high: float) -> float:
    return float(f"{low * (high / low) ** random.random():.3g}")


def linear(factors: Sequence[float], centre: Point = (0, 0, 0)) -> str:
    """The formula of the dot product of `factors` with the point's offset from `centre`."""
    return "(" + " + ".join(f"{factor!r}*" + (f"({axis} - {x!r})" if x else axis)
                            for factor, axis, x in zip(factors, "XYZ", centre)) + ")"


def squared_distance(centre: Point) -> str:
    return "(" + " + ".join(f"({axis} - {x!r})^2" for axis, x in zip("XYZ", centre)) + ")"


def compile_formula(text: str, definitions: dict[str, str],
                    axes: str) -> Callable[[Point], float]:
    """By Python's arithmetic, which shares nothing with the solver's."""
    steps = [(name, compile(re.sub(r"\bif\(", "choose(", step).replace("^", "**"), name, "eval"))
             for name, step in {**definitions, "result": text}.items()]

    def evaluate(point: Point) -> float:
        known = dict(zip(axes, map(float, point)))
        for name, step in steps:
            known[name] = eval(step, FUNCTIONS, known)
        return known["result"]

    return evaluate


@dataclass
class Wave:
    height: float
    vector: Point
    phase: float

    def formula(self, factor: float = 1) -> str:
        return f"{factor * self.height!r}*sin({linear(self.vector)} + {self.phase!r})"


class Problem:
    """X, Y and Z are coordinates in units of the length L. The solution is U + A v, and the
    diffusion is in units of K. Families fill in the shapes, `v` and the data."""

    # The report's own error stands unless our samples show this many times more.
    sampling_margin = 10.0

    def __init__(self, random: Random, outline: Shape) -> None:
        self.random, self.outline = random, outline
        self.dimension = len(outline.bounds()[0])
        self.length = log_uniform(random, 1, 3) * 10.0 ** random.choice([-6, -6, -3, -2, 0, 3, 3])
        self.origin = [0.0] * self.dimension
        if random.random() < 0.25:
            self.origin = [random.choice([-1, 1]) * log_uniform(random, 100, 3000) * self.length
                           for _ in self.origin]
        self.conductivity = log_uniform(random, 0.01, 400)
        self.offset = random.choice([0, 0, 0, 293.15])
        self.amplitude = log_uniform(random, *((1, 50) if self.offset else (1e-6, 1e6)))
        self.holes: list[Shape] = []
        self.regions: dict[str, Shape] = {}
        self.define: dict[str, str] = {}
        self.equation: Section = {"diffusion": "K", "source": MANUFACTURED}
        self.materials: dict[str, Section] = {}
        self.boundary: dict[str, Section] = {"default": {"value": "u0"}}
        # Small features that a quadrature may miss, each with its area or volume.
        self.landmarks: list[tuple[Point, float]] = []
        # Of v, where known. An unbounded flux is infinite, and an insulated side has none.
        self.fluxes: dict[str, float] = {}
        self.integral: Optional[float] = None
        self.measure = math.nan

    def place(self, point: Point) -> Point:
        return tuple(start + self.length * x for start, x in zip(self.origin, point))

    def waves(self, largest: float = 8) -> list[Wave]:
        random = self.random
        return [Wave(round(random.uniform(0.3, 1), 3),
                     tuple(round(random.choice([-1, 1]) * random.uniform(0.1, 1) * largest, 3)
                           for _ in range(self.dimension)),
                     round(random.uniform(0, math.tau), 3)) for _ in range(random.randint(1, 3))]

    def smooth(self, largest: float = 8) -> str:
        """A random function, with wave numbers up to `largest` along each axis."""
        return "(" + " + ".join(wave.formula() for wave in self.waves(largest)) + ")"

    def smooth_and_source(self, largest: float = 4) -> tuple[str, str]:
        """The same, and minus its Laplacian."""
        waves = self.waves(largest)
        return (" + ".join(wave.formula() for wave in waves),
                " + ".join(wave.formula(math.hypot(*wave.vector) ** 2) for wave in waves))

    def set_source(self, formula: str) -> None:
        """For an equation without reaction."""
        self.equation["source"] = f"K*A/L^2 * ({formula})"

    def vary_diffusion(self) -> None:
        self.equation["diffusion"] = f"K * exp(0.6*{self.smooth(3)})"

    def set_convection(self, components: Sequence[object]) -> None:
        self.equation["convection"] = [f"K/L * ({component})" for component in components]

    def add_material(self, name: str, shape: Shape, **keys: str) -> None:
        self.regions[name], self.materials[name] = shape, keys

    def condition(self, kind: str) -> Section:
        if kind == "value":
            return {"value": self.random.choice(["u0", MANUFACTURED])}
        if kind == "flux":
            return {"flux": MANUFACTURED}
        return {"transfer": f"{log_uniform(self.random, 0.3, 100)} * K/L", "ambient": "U",
                "flux": MANUFACTURED}

    def mix_sides(self, given: Optional[dict[str, Section]] = None) -> None:
        """Deals the kinds of condition to the sides that are not `given`. The first dealt is never
        a flux, so that the solution is unique."""
        names = [*self.outline.sides(), *(f"hole{i + 1}" for i in range(len(self.holes)))]
        self.boundary = dict(given or {})
        names = [name for name in names if name not in self.boundary]
        self.random.shuffle(names)
        kinds = [*self.random.sample(["value", "transfer"], 2), *self.random.choices(KINDS, k=20)]
        kinds.insert(1, "flux")
        self.boundary.update({name: self.condition(kind) for name, kind in zip(names, kinds)})

    def definitions(self) -> dict[str, str]:
        units = {"L": self.length, "K": self.conductivity, "A": self.amplitude, "U": self.offset}
        axes = {axis.upper(): f"({axis} - {start!r}) / L" if start else f"{axis} / L"
                for axis, start in zip("xyz", self.origin)}
        return {**{name: repr(value) for name, value in units.items()}, **axes, **self.define,
                **({"u0": "U + A*v"} if "v" in self.define else {})}

    def text(self, mesh: Optional[str] = None) -> str:
        """The problem file, with that mesh file in place of the shapes."""
        def entry(shape: Shape) -> Section:
            return shape.entry(self.place, self.length)

        domain = {**entry(self.outline), "holes": [entry(hole) for hole in self.holes],
                  "regions": {name: entry(shape) for name, shape in self.regions.items()}}
        sections: dict[str, Section] = {
            "define": self.definitions(), "domain": {"mesh": mesh} if mesh else domain,
            "equation": self.equation, "materials": self.materials, "boundary": self.boundary}
        lines = []
        for name, section in sections.items():
            if section:
                lines += [f"{name}:", *(f"  {key}: {json.dumps(value)}"
                                        for key, value in section.items() if value)]
        lines.append(f"probes: {json.dumps([self.place(point) for point in self.probes()])}")
        return "\n".join([*lines, *["exact: u0"] * ("v" in self.define), ""])

    def solution(self, points: Sequence[Point]) -> list[float]:
        """v. Here and below, points are in units of L."""
        return list(map(compile_formula("v", self.define, "XYZ"), points))

    def contains(self, point: Point) -> bool:
        return min([self.outline.depth(point), *(-hole.depth(point) for hole in self.holes)]) > 0

    def samples(self) -> list[tuple[Point, float]]:
        """Random points of the domain and the landmarks, with weights."""
        random = Random(0)
        points: list[Point] = []
        tries = 0
        while len(points) < SAMPLES:
            point, tries = point_within(random, self.outline), tries + 1
            if self.contains(point):
                points.append(point)
        weight = math.prod(high - low for low, high in zip(*self.outline.bounds())) / tries
        return [*((point, weight) for point in points), *self.landmarks]

    def probes(self) -> list[Point]:
        return [point for point, _ in self.samples()[:2]] + [point for point, _ in self.landmarks]

    def answers(self) -> list[float]:
        """v at the samples, and then at the probes."""
        return self.solution([*(point for point, _ in self.samples()), *self.probes()])
