"""The answers by which bench/accuracy.py judges the solver, checked without the solver."""
import math
import sys
import unittest

from harness import EXAMPLES

sys.path.insert(0, str(EXAMPLES.parent / "bench"))
try:
    import numpy as np
    from trial import families, verdict
    from trial.heat_kernel import Dipole, Interval, Pieces, Potential
    from trial.problem import compile_formula
    from trial.shapes import Box
    from trial.spellings import SPELLINGS, Span
except ModuleNotFoundError as missing:
    if missing.name != "numpy":
        raise
    raise unittest.SkipTest("NumPy is not installed")

HELD = (math.inf, math.inf)
NOISE = 1e-13


def formula(problem, text):
    """A formula of the problem's file, as a function of X, Y and Z with L, K and A at 1."""
    units = {"L": "1", "K": "1", "A": "1", "U": "0"}
    level = {"u0": "v"} if "v" in problem.define else {}
    return compile_formula(str(text), {**units, **problem.define, **level}, "XYZ")


def diffusion_at(problem, point):
    inside = [name for name, shape in problem.regions.items() if shape.depth(tuple(point)) > 0]
    section = problem.materials[inside[0]] if inside else problem.equation
    return formula(problem, section["diffusion"])(point)


def step_at(problem, point):
    """Small against the distance to the features, and inside one against its width."""
    inward = min([problem.outline.depth(tuple(point)) or 1,
                  *(-hole.depth(tuple(point)) for hole in problem.holes)])
    if not isinstance(problem.outline, Box):
        return 1e-3 * min(inward, problem.features[0].width)
    return 1e-3 * min(inward, 0.1, *(
        max(feature.width / 3, *(feature.lower - point), *(point - feature.upper))
        for feature in problem.features))


class HeatKernel(unittest.TestCase):
    """Against values that were found in other ways."""

    def setUp(self):
        self.side, self.uniform = Interval(1, HELD), Pieces(np.ones_like, (0, 1), 0, 1)

    def test_torsion(self):
        u = Potential([self.side] * 2, [(1, [self.uniform] * 2)])
        self.assertAlmostEqual(u.integral(), 0.0702885074775768 / 2, 13)
        self.assertAlmostEqual(u.flux(1, 0), -1 / 4, 12)

    def test_hot_face(self):
        u = Potential([self.side] * 3, [(1, [Dipole(1), self.uniform, self.uniform])])
        self.assertAlmostEqual(u(np.array([[0.5] * 3]))[0], 1 / 6, 12)
        self.assertAlmostEqual(u.integral(), 1 / 6, 12)

    def test_small_heater(self):
        patch = [Pieces(np.ones_like, (-1, 1), centre, 0.002) for centre in (0.3, 0.7)]
        u = Potential([self.side] * 2, [(1e5, patch)])
        np.testing.assert_allclose(u(np.array([[0.3, 0.7], [0.5, 0.5]])),
                                   [1.44829147, 0.166290816], rtol=1e-8)
        self.assertAlmostEqual(sum(u.flux(*divmod(side, 2)) for side in range(4)), -1.6, 11)

    def test_thin_strip(self):
        half, at = 5e-5, 0.3
        strip = Pieces(np.ones_like, (-1, 1), at, half)
        u = Potential([self.side, Interval(1, (0, 0))], [(0.5 / half, [strip, self.uniform])])
        x = at + half * np.array([-3, -1.001, -0.4, 0.999, 2])
        bend = np.maximum(0, half - abs(x - at)) ** 2 / (4 * half)
        np.testing.assert_allclose(u(np.stack([x, x], axis=1)),
                                   np.minimum(x * (1 - at), at * (1 - x)) - bend, rtol=1e-11)

    def test_spellings_have_their_shapes(self):
        spans = [Span(0, 0.3, 0.01), Span(1, 0.6, 0.02)]
        for spelling in SPELLINGS:
            written = compile_formula(spelling.formula(spans), {}, "XY")
            for s in np.arange(-6.93, 7, 0.1):
                inside = abs(s) < spelling.breaks[-1]
                self.assertAlmostEqual(written((0.3 + 0.01 * s, 0.6 + 0.02 * 0.8)),
                                       inside * spelling.shape(s) * spelling.shape(0.8), 12)


class Families(unittest.TestCase):
    COUNT = 3

    @classmethod
    def setUpClass(cls):
        names = [f"{family}-{i}" for family in families.SHARES for i in range(cls.COUNT)]
        cls.problems = {name: families.make(name, 0) for name in names}

    def check_each(self, check):
        for name, problem in self.problems.items():
            with self.subTest(name):
                check(problem)

    def check_equation(self, problem):
        inner = [problem.chart(tuple(x + feature.width / 3 for x in feature.middle()))[0]
                 for feature in problem.features[:2]]
        for point in map(np.array, filter(problem.contains, problem.probes() + inner)):
            h = step_at(problem, point)
            moves = h * np.vstack([np.eye(problem.dimension), -np.eye(problem.dimension)])
            centre, *around = problem.solution([point, *(point + moves)])
            rises = np.array(around) - centre
            k = np.array([diffusion_at(problem, point + move / 2) for move in moves])
            flow = [formula(problem, b)(point) for b in problem.equation.get("convection", [])]
            terms = [*-(k * rises).reshape(2, -1).sum(axis=0) / h ** 2,
                     *(b * (ahead - behind) / (2 * h) for b, ahead, behind
                       in zip(flow, *rises.reshape(2, -1))),
                     -formula(problem, problem.equation.get("source", 0))(point)]
            noise = NOISE * max(map(abs, problem.answers())) * max(k) / h ** 2
            bend = 1e-6 * max(abs(k * rises)) / h ** 2
            self.assertLessEqual(abs(sum(terms)), 1e-3 * max(map(abs, terms)) + noise + bend)

    def check_sides(self, problem):
        if not isinstance(problem.outline, Box):
            return
        largest = max(map(abs, problem.answers()))
        for side, name in enumerate(problem.outline.sides()):
            axis, end = divmod(side, 2)
            if end == 0 and problem.define.get("S") == "XYZ"[axis] and not any(
                    problem.features[0].lower):
                continue  # Differences cannot follow the singularity there; `exact` covers it.
            condition = problem.boundary.get(name) or problem.boundary["default"]
            normal = (2 * end - 1) * np.eye(problem.dimension)[axis]
            for point in map(np.array, problem.probes()):
                point[axis] = problem.outline.bounds()[end][axis]
                h = step_at(problem, point) / 10
                if not problem.contains(tuple(point - h * normal)):
                    continue
                a, b, c = problem.solution([point - i * h * normal for i in (1, 2, 3)])
                u = 3 * a - 3 * b + c
                k = diffusion_at(problem, point - 1e-9 * normal)
                flux, noise = k * (5 * a - 8 * b + 3 * c) / (2 * h), k * NOISE * largest / h
                data = {key: formula(problem, text)(point) for key, text in condition.items()}
                if "flux" in data:
                    self.assertAlmostEqual(flux, data["flux"], msg=name,
                                           delta=1e-4 * (abs(flux) + k * largest) + noise)
                    continue
                film = data.get("transfer", math.inf)
                self.assertAlmostEqual(u + flux / film, data.get("value", data.get("ambient")),
                                       msg=name, delta=1e-5 * largest + noise / film)

    def check_exact(self, problem):
        if "v" in problem.define:
            points = [point for point, _ in problem.samples()[::20]]
            np.testing.assert_allclose(list(map(formula(problem, "v"), points)),
                                       problem.solution(points), rtol=0,
                                       atol=verdict.PRECISION * max(map(abs, problem.answers())))

    def check_samples(self, problem):
        weights = np.array([weight for _, weight in problem.samples()])
        values = np.array(problem.answers()[:len(weights)])
        self.assertAlmostEqual(weights.sum() / problem.measure, 1, delta=0.1)
        if problem.integral is not None:
            self.assertAlmostEqual(weights @ values, problem.integral,
                                   delta=0.2 * weights @ abs(values))

    def test_equation_by_differences(self):
        self.check_each(self.check_equation)

    def test_sides_by_differences(self):
        self.check_each(self.check_sides)

    def test_exact_is_the_reference(self):
        self.check_each(self.check_exact)

    def test_samples_integrate(self):
        self.check_each(self.check_samples)

    def test_heat_balances(self):
        for name, heat in [("pad", 0), ("pad3d", 0), ("pair", 0), ("pair3d", 0), ("spot", 1),
                           ("spot3d", 1), ("kellogg", 0), ("motz", 0)]:
            for i in range(self.COUNT):
                fluxes = self.problems[f"{name}-{i}"].fluxes.values()
                self.assertAlmostEqual(sum(fluxes), -heat, 10, f"{name}-{i}")


class Verdict(unittest.TestCase):
    def outcome(self, **fields):
        report = {"status": 0, "warnings": [], "message": None, "subdomains": 1,
                  "seconds": {"solve": 0}, "variation": {"estimate": 0, "error": 0}, **fields}
        return verdict.outcome_of("name", 1e-3, report)

    def test_samples_overrule_a_report_that_missed_the_patch(self):
        for name in ("electrode-0", "electrode3d-0", "heater-1"):
            truth, outcome = verdict.Truth(families.make(name, 0)), self.outcome()
            truth.judge(outcome, [truth.problem.offset] * len(truth.points))
            self.assertGreater(outcome.error, 0.99)
            self.assertTrue(outcome.is_wrong())
            self.assertFalse(outcome.is_well_estimated())

    def test_the_older_measure_counts_as_status_3(self):
        self.assertEqual(self.outcome(warnings=["a corner"]).status, 0)
        self.assertEqual(self.outcome(warnings=["not met relative to u's variation"]).status, 3)

    def test_null_is_right_only_for_an_unbounded_flux(self):
        truth = verdict.Truth(families.make("lid-0", 0))
        outcome = self.outcome(uncertainty={"boundary_flux": dict.fromkeys(truth.problem.fluxes)})
        truth.judge(outcome, None)
        covered = {figure.name for figure in outcome.figures if figure.is_covered()}
        self.assertIn("left", covered)
        self.assertEqual(covered, {side for side, flux in truth.problem.fluxes.items()
                                   if flux == math.inf})
