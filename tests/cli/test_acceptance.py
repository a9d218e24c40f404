"""The examples with no sizes given, against exact solutions, series and published values."""
import csv
import math

from harness import EXAMPLES, TestCase, run, solve

# Gopal and Trefethen, "New Laplace and Helmholtz solvers".
LSHAPE_PROBE = 1.0267919261073
# From the Fourier series of NAFEMS T4.
T4_PROBE = 18.2537565371


def example(name, *args, **kw):
    return solve(EXAMPLES / f"{name}.yaml", *args, **kw)


class Acceptance(TestCase):
    def assert_close(self, got, wanted, tolerance):
        self.assertLessEqual(abs(got / wanted - 1), tolerance, f"{got!r} is not {wanted!r}")

    def assert_probe(self, report, wanted, tolerance=1e-8):
        self.assert_close(report["probes"][0]["u"], wanted, tolerance)

    def assert_exact(self, name, *args, tolerance=1e-8, **kw):
        report = example(name, *args, **kw)
        self.assertLessEqual(report["error"]["l2"], tolerance)
        return report


class Plane(Acceptance):
    def assert_matches_authors(self, name):
        table, ours = EXAMPLES / "paper" / f"{name}.csv", self.folder / "u.csv"
        example(f"paper/{name}", "--at", table, "-o", ours)
        got, wanted = ([float(row[column]) for row in csv.DictReader(path.read_text().splitlines())]
                       for path, column in ((ours, "u"), (table, "reference")))
        self.assertLessEqual(math.dist(got, wanted) / math.hypot(*wanted), 5e-8)

    def test_sinexp(self):
        self.assert_probe(self.assert_exact("sinexp"), math.sin(0.6 * math.pi) * math.exp(0.7))

    def test_plate(self):
        self.assert_exact("paper/plate")

    def test_waves(self):
        self.assert_exact("waves")

    def test_helmholtz(self):
        # Rounding makes much of this error, and moves it from CPU to CPU.
        self.assert_exact("helmholtz", tolerance=3e-8)

    def test_peak(self):
        self.assert_close(self.assert_exact("peak")["integral"], math.pi / 1000, 1e-7)

    def test_hole(self):
        # u = 0.1 / r, and the outward normal points to the pole.
        flux = self.assert_exact("hole")["boundary_flux"]["hole1"]
        self.assert_close(flux, 2 * math.pi * 0.1 / 0.125, 1e-8)

    def test_inclusion(self):
        self.assert_exact("inclusion")

    def test_floating(self):
        self.assertLess(abs(self.assert_exact("floating")["integral"]), 1e-12)

    def test_random_source(self):
        self.assert_matches_authors("grf32")

    def test_random_diffusion(self):
        self.assert_matches_authors("rho32")

    def assert_t4(self, **kw):
        # The accuracy is a mean over the domain, and the probe is near the singular corner.
        report = example("t4", **kw)
        uncertainty = report["uncertainty"]["probes"][0] / T4_PROBE
        self.assertLess(uncertainty, 1e-7)
        self.assert_probe(report, T4_PROBE, 3 * uncertainty)
        self.assert_probe(example("t4", "--accuracy", 1e-10, **kw), T4_PROBE, 1e-9)

    def test_t4(self):
        self.assert_t4()

    def test_t4_on_three_ranks(self):
        self.assert_t4(ranks=3)

    def test_lshape(self):
        self.assert_probe(example("lshape"), LSHAPE_PROBE)

    def test_lshape_on_three_ranks(self):
        self.assert_probe(example("lshape", ranks=3), LSHAPE_PROBE)

    def test_torsion(self):
        series = sum(math.tanh(n * math.pi / 2) / n ** 5 for n in range(1, 2001, 2))
        self.assert_close(example("torsion")["integral"], (1 - 192 / math.pi ** 5 * series) / 6,
                          1e-8)

    def test_clamped(self):
        # Taylor and Govindjee give six of these digits, and a separate NumPy program the rest.
        self.assert_probe(example("clamped"), 0.001265319087)

    def test_layers(self):
        report = example("layers")
        self.assert_probe(report, 293.15 + 200 * (0.001 / 1.38 + 0.003 / 400), 1e-10)
        self.assert_close(report["boundary_flux"]["bottom"], -2, 1e-6)

    def test_an_insulated_square_with_a_source_has_no_solution(self):
        path = self.write("no-solution.yaml", "domain: {rectangle: [[0, 0], [1, 1]]}\n"
                          "equation: {source: 1}\nboundary: {default: {flux: 0}}\n")
        result = run("solve", path)
        self.assert_refused(result, "balance")
        self.assertRegex(result.stderr.replace(str(path), ""), r" 1(\.0*)?(?![\d.]\d|\d)")


class Solid(Acceptance):
    def test_cube(self):
        self.assert_exact("cube")

    def test_cube_on_three_ranks(self):
        self.assert_exact("cube", ranks=3)

    def test_cylinder(self):
        report = self.assert_exact("cylinder", "--accuracy", 1e-8)
        self.assert_close(report["integral"], 1.5 * math.pi * math.sin(1), 1e-8)

    def test_the_chips_power_leaves_through_the_cooled_side(self):
        report = example("chip", "--accuracy", "1e-3")
        self.assert_close(report["boundary_flux"]["zmin"], -40, 1e-3)
        top, bottom = (probe["u"] for probe in report["probes"])
        self.assertTrue(top > bottom > 25 + 40 / (5000 * 0.024 ** 2))
        self.assert_close(report["maximum"]["u"], top, 1e-5)
