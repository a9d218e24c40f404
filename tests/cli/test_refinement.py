"""The solver's own choices of sizes and method, and what it says when it cannot succeed."""
import json

from harness import EXAMPLES, TestCase, report_of, run, solve
from test_solve import PAPER, SINEXP, Problems, column, largest_difference

# The lowest of the unit square, π √2.
RESONANCE = 4.442882938158366
CUBE = "domain: {box: [[0, 0, 0], [1, 1, 1]]}\n"


class Resonances(Problems):
    def assert_not_solved(self, path, *options, **kw):
        result = run("solve", path, *options, **kw)
        self.assertEqual(result.returncode, 3, result.stderr)
        self.assertRegex(result.stderr, "resonance|unique")

    def test_neither_without_a_solution_nor_with_many(self):
        for data in ({"source": 1}, {"source": "sin(2*pi*x) * sin(pi*y)"}, {"source": 0},
                     {"exact": f"sin({RESONANCE} * (0.6*x + 0.8*y))"}):
            for options in ([], ["--subdomains", 4], ["--subdomains", 1, "--neurons", 200],
                            ["--subdomains", 3, "--method", "nn"]):
                with self.subTest(data=data, options=options):
                    self.assert_not_solved(self.problem(reaction=f"-{RESONANCE}^2", **data),
                                           *options)

    def test_nor_on_two_ranks(self):
        self.assert_not_solved(self.problem("x*y", reaction=f"-{RESONANCE}^2"), ranks=2)

    def test_a_wave_number_beside_it_is_solved(self):
        path = self.problem("sin(3*x + y)", reaction=f"-(1.01 * {RESONANCE})^2")
        for options in ([], ["--subdomains", 4]):
            self.assertLess(solve(path, *options)["error"]["l2"], 1e-8)


class Corners(TestCase):
    def lid(self, value):
        return self.write("lid.yaml", "domain: {rectangle: [[0, 0], [1, 1]]}\n"
                          f"boundary:\n  default: {{value: 0}}\n  top: {{value: {value}}}\n"
                          "probes: [[0.5, 0.5]]\n")

    def test_conflicting_values_get_a_warning_and_an_answer(self):
        report = solve(self.lid("x"), "--accuracy", 1e-4)
        [warning] = report["warnings"]
        for fragment in ("conflicting", "'top'", "'right'", "(1, 1)"):
            self.assertIn(fragment, warning)
        # Its eight turned and mirrored copies add up to 1.
        self.assertAlmostEqual(report["probes"][0]["u"], 1 / 8, delta=1e-5)

    def test_a_value_that_jumps_within_a_side_is_graded_towards(self):
        angle = "atan2(1 - y, x - 0.4)"
        path = self.write("step.yaml", f"domain: {{rectangle: [[0, 0], [1, 1]]}}\nexact: {angle}\n"
                          f"boundary:\n  default:\n    value: {angle}\n"
                          "  top:\n    value: if(x < 0.4, pi, 0)\n")
        report = solve(path, "--accuracy", 1e-5)
        self.assertLess(report["error"]["l2"], 1e-5)
        self.assertLess(report["subdomains"], 1000)

    def test_values_that_agree_to_rounding_get_none(self):
        self.assertEqual(solve(self.lid("sin(pi*x)"))["warnings"], [])


class Methods(Problems):
    def values(self, path, *options, **kw):
        output = self.folder / "u.csv"
        report = solve(path, *options, "--at", PAPER / "grf32.csv", "-o", output, **kw)
        return report, column(output, "u")

    def test_direct_and_both_sparse_solvers_agree_with_nn(self):
        for path, grid in ((SINEXP, "7x6"), (PAPER / "plate.yaml", "4x3")):
            _, expected = self.values(path, "--subdomains", grid, "--method", "nn")
            for method, sparse in (("direct", "cholmod"), ("direct", "fronts"), ("nn", "cholmod")):
                for ranks in (None, 3):
                    with self.subTest(path=path.name, method=method, sparse=sparse, ranks=ranks):
                        report, found = self.values(path, "--subdomains", grid, "--method", method,
                                                    "--sparse-solver", sparse, ranks=ranks)
                        self.assertEqual(report["method"], method)
                        self.assertLess(largest_difference(found, expected), 1e-8)
                        self.assertLess(report["error"]["l2"], 1e-8)

    def test_direct_converges_if_u_vanishes_on_every_interface(self):
        path = self.problem("sin(4*pi*x) * sin(4*pi*y)")
        for grid in ("2x1", "2x2", "4x4"):
            report = solve(path, "--subdomains", grid, "--neurons", 400, "--method", "direct")
            self.assertLess(report["error"]["l2"], 1e-4 if grid == "2x1" else 1e-7, grid)

    def test_auto_solves_few_subdomains_directly(self):
        for options, method in (((2,), "direct"), ((2, "--no-overlap"), "direct"),
                                ((2, "--tolerance", 1e-6), "nn"), ((24,), "nn")):
            self.assertEqual(solve(SINEXP, "--subdomains", *options)["method"], method, options)

    def test_a_coarse_solve_in_branches_agrees_with_cholmod_on_any_workers(self):
        options = ("--subdomains", 48, "--neurons", 64, "--method", "nn", "--sparse-solver")
        trace = self.folder / "trace.json"
        _, expected = self.values(SINEXP, *options, "cholmod")
        _, found = self.values(SINEXP, *options, "fronts", "--trace", trace)
        self.assertIn('"name":"coarse_branch"', trace.read_text().replace(" ", ""))
        self.assertLess(largest_difference(found, expected), 1e-11)
        for env in ({"STARPU_NCPU": 1}, {"STARPU_NCPU": 4, "STARPU_SCHED": "random"}):
            self.assertEqual(self.values(SINEXP, *options, "fronts", env=env)[1], found)

    def test_auto_falls_back_where_cg_stalls(self):
        path = self.problem("sin(x + 2*y)", convection=["3e4 * (y - 0.5)", "3e4 * (0.5 - x)"])
        stalled = run("solve", path, "--subdomains", 8, "--method", "nn", "--max-iterations", 500)
        self.assertEqual(stalled.returncode, 3)
        self.assertRegex(stalled.stderr, "CG (stalled|had not converged)")
        report = solve(path, "--subdomains", 8)
        self.assertEqual(report["method"], "direct")
        self.assertLess(report["error"]["l2"], 1e-10)


class Deadlines(TestCase):
    def test_too_little_time_is_status_3_with_the_best_answer(self):
        for ranks in (None, 3):
            output = self.folder / f"u{ranks}.ddelm"
            result = run("solve", EXAMPLES / "lshape.yaml", "--max-seconds", 0.001, "--json",
                         "--accuracy", 1e-11, "-o", output, ranks=ranks)
            self.assertEqual(result.returncode, 3, result.stderr)
            self.assertEqual(result.stderr.count("--max-seconds"), 1)
            report = json.loads(result.stdout)
            self.assertTrue(1e-11 < report["estimate"] < 1)
            self.assertAlmostEqual(report["probes"][0]["u"], 1.0267919, delta=1e-6)
            self.assertEqual(report_of("eval", output)["message"], report["message"])


class SolidRefusals(TestCase):
    def assert_both_refuse(self, path, options, *fragments):
        for command in ("check", "solve"):
            self.assert_refused(run(command, path, *options), *fragments)

    def test_plates(self):
        path = self.write("plate.yaml", CUBE + "equation: {type: biharmonic, source: 1}\n"
                          "boundary: {default: {value: 0, slope: 0}}\n")
        self.assert_both_refuse(path, [], "plate.yaml:2:", "biharmonic", "two dimensions")

    def test_the_papers_scheme(self):
        self.assert_both_refuse(EXAMPLES / "cube.yaml", ["--scheme", "paper"], "--scheme paper",
                                "three-dimensional")

    def test_sizes_beyond_memory(self):
        for options in (["--subdomains", 400], ["--subdomains", 32768], ["--size", "1e-5"],
                        ["--neurons", 1000000], ["--points", 1000],
                        ["--subdomains", 50, "--method", "direct"]):
            with self.subTest(options=options):
                self.assert_both_refuse(EXAMPLES / "cube.yaml", options, "memory")
