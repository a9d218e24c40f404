"""Features of the formulas that are far narrower than the spacing of the points."""
import math

from harness import TestCase, run, solve

SQUARE = "domain: {rectangle: [[0, 0], [1, 1]]}\n"
CUBE = "domain: {box: [[0, 0, 0], [1, 1, 1]]}\n"
NAMES = "define: {w: 1e-4, X: (x - 0.37)/w, Y: (y - 0.58)/w, r: 'hypot(X, Y)'}\n"
WALLS = "boundary: {default: {value: 0}}\n"
BAR = "boundary: {left: {value: 0}, right: {value: 1}, default: {flux: 0}}\n"
BELL = "exp(-X^2) / (w*sqrt(pi))"


def torsion(x, y):
    """By Green's identity, the integral of u for a unit of heat at that point."""
    return x * (1 - x) / 2 - 4 / math.pi ** 3 * sum(
        math.sin(n * math.pi * x) * math.cosh(n * math.pi * (y - 0.5))
        / (n ** 3 * math.cosh(n * math.pi / 2)) for n in range(1, 99, 2))


def top(condition):
    return f"boundary: {{top: {{{condition}}}, bottom: {{value: 0}}, default: {{flux: 0}}}}\n"


class Details(TestCase):
    def problem(self, text, domain=SQUARE):
        return self.write("details.yaml", domain + NAMES + text)

    def test_round_sources_have_their_heat(self):
        for source in ("(r < 1) / (pi*w^2)", "exp(-100*r^2) * 100/(pi*w^2)"):
            path = self.problem(WALLS + f"equation: {{source: {source}}}")
            for options in (["--accuracy", 1e-5], ["--subdomains", 8]):
                with self.subTest(source=source, options=options):
                    report = solve(path, *options)
                    self.assertAlmostEqual(report["integral"] / torsion(0.37, 0.58), 1, delta=1e-4)
                    self.assertAlmostEqual(sum(report["boundary_flux"].values()), -1, delta=1e-4)

    def test_each_of_many_spots_counts(self):
        spots = [(0.15 + 0.13 * i, 0.14 + 0.15 * j) for i in range(6) for j in range(6)]
        source = " + ".join(f"(hypot(x - {x}, y - {y}) < w)/(pi*w^2)" for x, y in spots)
        report = solve(self.problem(WALLS + f"equation: {{source: '{source}'}}"), "--subdomains", 8)
        self.assertAlmostEqual(report["integral"] / sum(torsion(*spot) for spot in spots), 1,
                               delta=1e-4)

    def test_a_dipole_is_found(self):
        path = self.problem(WALLS + "equation: {source: 2*X*exp(-r^2) / (pi*w^3)}")
        slope = (torsion(0.3701, 0.58) - torsion(0.3699, 0.58)) / 2e-4
        self.assertAlmostEqual(solve(path, "--accuracy", 1e-5)["integral"] / slope, 1, delta=1e-3)

    def test_spots_on_a_side(self):
        # The mean of u along x solves the problem with the mean of the datum.
        for condition, integral in ((f"flux: {BELL}", 0.5), (f"value: {BELL}", 0.5),
                                    (f"transfer: 1, ambient: {BELL}", 0.25)):
            with self.subTest(condition=condition):
                report = solve(self.problem(top(condition)), "--accuracy", 1e-5)
                self.assertAlmostEqual(report["integral"], integral, delta=1e-4)

    def test_a_spot_of_reaction_draws_its_heat(self):
        # It is so weak that u stays at 0.37 there.
        path = self.problem(BAR + "equation: {reaction: 1e-3 * (r < 1) / (pi*w^2)}")
        report = solve(path, "--accuracy", 1e-6)
        self.assertAlmostEqual(sum(report["boundary_flux"].values()), 0.37e-3, delta=2e-6)

    def test_a_soft_layer_resists(self):
        path = self.problem(BAR + "equation: {diffusion: 1/(1 + 10*exp(-(X/30)^2))}")
        self.assertAlmostEqual(solve(path, "--accuracy", 1e-4)["boundary_flux"]["right"],
                               1 / (1 + 0.03 * math.sqrt(math.pi)), delta=3e-4)

    def test_given_sizes_name_the_key_and_the_place(self):
        for key, text in (("source", WALLS + "equation: {source: r < 1}"),
                          ("reaction", BAR + "equation: {reaction: exp(-r^2)/w^2}"),
                          ("diffusion", BAR + "equation: {diffusion: 1/(1 + 1000*exp(-X^2))}"),
                          ("convection", BAR + f"equation: {{convection: [{BELL}, 0]}}"),
                          ("ambient", top(f"transfer: 1, ambient: {BELL}")),
                          ("transfer", top(f"transfer: {BELL}, ambient: 1"))):
            with self.subTest(key=key):
                report = solve(self.problem(text), "--subdomains", 4)
                self.assertGreater(report["estimate"], 1e-2)
                self.assertRegex(" ".join(report["warnings"]),
                                 rf"'{key}' has a detail near \(0\.3(7|69)")

    def test_faults_within_a_spot_are_refused(self):
        ball = "hypot(r, (z - 0.4)/w) < 1"
        for domain, equation, fragment in (
                (SQUARE, "diffusion: 1 + (r < 0.1)", "'diffusion' jumps from"),
                (CUBE, f"diffusion: '1 + ({ball})'", "'diffusion' jumps from"),
                (SQUARE, "diffusion: 1 - 2*exp(-r^2)", "must be positive"),
                (SQUARE, "source: sqrt(r - 1)", "not a number")):
            with self.subTest(equation=equation):
                path = self.problem(WALLS + f"equation: {{{equation}}}", domain)
                self.assert_refused(run("solve", path), fragment, "(0.3")

    def test_a_removable_singularity_is_no_detail(self):
        path = self.problem(WALLS + "equation: {source: sin(9*w*r)/(w*r), "
                            "diffusion: 2 + sin(w*r)/(w*r)}")
        report = solve(path, "--accuracy", 1e-5)
        self.assertEqual(report["warnings"], [])
        self.assertLess(report["subdomains"], 100)
