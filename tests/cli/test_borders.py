"""Jumps, kinks and layers in formulas, on which the first subdomains are laid."""
import math
import shutil
import unittest

from harness import TestCase, report_of, run, solve

SQUARE = "domain: {rectangle: [[0, 0], [1, 1]]}\n"
CUBE = "domain: {box: [[0, 0, 0], [1, 1, 1]]}\n"
HELD = "boundary: {default: {value: 0}}\n"
needs_gmsh = unittest.skipUnless(shutil.which("gmsh"), "gmsh is not installed")


def bar(diffusion, resistance, domain=SQUARE, ends=("left", "right"), along="x"):
    """Heat flows along s alone. `resistance` is the integral of 1/k from 0 to s."""
    return domain + f"""\
define: {{s: "{along}", R: "{resistance}"}}
equation: {{diffusion: "{diffusion}"}}
boundary: {{{ends[0]}: {{value: 0}}, {ends[1]}: {{value: R}}, default: {{flux: 0}}}}
exact: R
"""


def film(ratio, width):
    return (f"if(0.3 < s < 0.3 + {width}, {ratio}, 1)",
            f"s + (1/{ratio} - 1)*min({width}, max(0, s - 0.3))")


def ramp(ratio, width):
    k = f"(1 + ({ratio} - 1)*min(1, max(0, (s - 0.3)/{width})))"
    return k, f"min(s, 0.3) + {width}*log{k}/({ratio} - 1) + max(0, s - 0.3 - {width})/{ratio}"


def heater_series(x, y, a, b, half):
    """u in the held unit square for a unit of heat on a square around (a, b), for y < b - half."""
    total = 0
    for n in range(1, 100):
        k = n * math.pi
        total += (2 * math.sin(k * a) * math.sin(k * x) * math.sin(k * half) * math.sinh(k * half)
                  / (k * half) ** 2 * math.sinh(k * y) * math.sinh(k * (1 - b)) / k / math.sinh(k))
    return total


class Borders(TestCase):
    def solve(self, text, *options):
        return solve(self.write("problem.yaml", text), *options)

    def assert_solves(self, text, accuracy, most_subdomains):
        report = self.solve(text, "--accuracy", accuracy)
        self.assertLess(report["error"]["l2"], 3 * accuracy)
        self.assertLess(report["subdomains"], most_subdomains)

    def test_a_patch_of_a_ten_thousandth(self):
        report = self.solve(SQUARE + HELD + "probes: [[0.5, 0.4]]\nequation: {source: "
                            "'1e8*(max(abs(x - 0.3), abs(y - 0.7)) < 5e-5)'}", "--accuracy", 1e-6)
        self.assertAlmostEqual(report["probes"][0]["u"], heater_series(0.5, 0.4, 0.3, 0.7, 5e-5),
                               delta=3e-7)
        self.assertLess(report["subdomains"], 600)

    def test_jumps_of_any_contrast(self):
        for ratio in (1e-8, 10, 1e8):
            with self.subTest(ratio):
                self.assert_solves(bar(f"if(s < 0.3, 1, {ratio})",
                                       f"min(s, 0.3) + max(0, s - 0.3)/{ratio}"), 1e-8, 100)

    def test_films_and_ramps(self):
        for law in (film(1e-4, 1e-4), film(100, 0.01), ramp(10, 1e-4), ramp(0.01, 1e-3)):
            with self.subTest(law[0]):
                self.assert_solves(bar(*law), 1e-6, 600)

    def test_a_ramp_in_a_box(self):
        self.assert_solves(bar(*ramp(10, 1e-3), CUBE, ("zmin", "zmax"), "z"), 1e-3, 300)

    def test_a_film_in_a_turned_rectangle(self):
        domain = "domain: {polygon: [[0, 0], [0.8, 0.6], [0.2, 1.4], [-0.6, 0.8]]}\n"
        self.assert_solves(bar(*film(1e-3, 1e-4), domain, ("side4", "side2"), "0.8*x + 0.6*y"),
                           1e-6, 300)

    def test_a_smooth_layer_is_graded_along_its_axis(self):
        self.assert_solves(bar("1/(2 + tanh((s - 0.3)/1e-3))",
                               "2*s + 1e-3*log(cosh((s - 0.3)/1e-3)/cosh(300))"), 1e-6, 400)

    def test_an_outlet_is_graded_along_its_axis(self):
        self.assert_solves(SQUARE + """\
equation: {diffusion: 1e-4, convection: [1, 0]}
boundary: {left: {value: 0}, right: {value: 1}, default: {flux: 0}}
exact: exp(1e4*(x - 1))
""", 1e-4, 400)

    def test_an_inclusion_in_a_formula_equals_a_region(self):
        rest = ("boundary: {left: {value: 0}, right: {value: 1}, default: {flux: 0}}\n"
                "probes: [[0.35, 0.5]]\nsolver: {accuracy: 1e-5}\n")
        written = self.solve(SQUARE + rest + "equation: {diffusion: "
                             "'1 + 1e9*(0.2 < x < 0.45)*(0.4 < y < 0.7)'}")
        drawn = self.solve(rest + """\
domain: {rectangle: [[0, 0], [1, 1]], regions: {core: {rectangle: [[0.2, 0.4], [0.45, 0.7]]}}}
materials: {core: {diffusion: 1 + 1e9}}
""")
        self.assertAlmostEqual(written["probes"][0]["u"], drawn["probes"][0]["u"], delta=2e-5)

    @needs_gmsh
    def test_an_oblique_jump_in_a_disk(self):
        self.assert_solves("""\
domain: {disk: {center: [0, 0], radius: 1}}
define: {s: x + 2*y - 0.3, R: "min(s, s/50)"}
equation: {diffusion: "if(s < 0, 1, 50)"}
boundary: {rim: {value: R}}
exact: R
""", 1e-8, 400)

    def test_given_sizes(self):
        text = bar("if(s < 0.33, 1, 10)", "min(s, 0.33) + max(0, s - 0.33)/10")
        for options, grid in ((["--subdomains", "5x3"], [5, 3]), (["--subdomains", 1], None),
                              (["--size", 0.25], None), (["--neurons", 100], None)):
            with self.subTest(options):
                report = self.solve(text, *options)
                self.assertEqual(report["sizes"]["subdomains"], grid)
                self.assertLess(report["error"]["l2"], 1e-9)

    def test_counted_subdomains_stay_equal_for_a_kink(self):
        path = self.write("kink.yaml", SQUARE + HELD + "equation: {source: abs(x - 0.3)}")
        report = report_of("check", path, "--subdomains", 8)
        self.assertEqual((report["follows_borders"], report["factorizations"]), (False, 9))

    def test_the_paper_scheme_keeps_its_grid(self):
        path = self.write("jump.yaml", SQUARE + HELD + "equation: {diffusion: 1 + (x < 0.3)}")
        self.assert_refused(run("check", path, "--scheme", "paper"), "'diffusion' jumps from")

    def test_check_lists_them(self):
        path = self.write("two.yaml", SQUARE + """\
equation: {diffusion: 1 + abs(x - 0.25)}
boundary: {top: {flux: x < 0.5}, default: {value: 0}}
""")
        report = report_of("check", path)
        self.assertTrue(report["follows_borders"])
        self.assertEqual(report["borders"], [
            {"key": "diffusion", "kind": "kink", "from": [0.25, 0], "to": [0.25, 1]},
            {"key": "flux", "kind": "jump", "from": [0.5, 1], "to": [0.5, 1]}])
        self.assertIn("flux has a jump at (0.5, 1)", run("check", path).stdout)

    def test_waves_are_no_layers(self):
        for number in range(20, 400, 37):
            path = self.write("wave.yaml", SQUARE + HELD + f"equation: {{source: sin({number}*x)}}")
            self.assertEqual(report_of("check", path)["layer_lines"], 0, number)

    def test_many_lines_are_bounded(self):
        for waves, follows in ((40, True), (400, False)):
            path = self.write("array.yaml", SQUARE + HELD + "equation: {source: "
                              f"(sin({waves}*pi*x) > 0.5)*(sin({waves}*pi*y) > 0.5)}}")
            report = report_of("check", path)
            self.assertEqual(report["follows_borders"], follows)
            self.assertLess(report["subdomains"], 7000)
