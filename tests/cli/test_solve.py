"""Solutions against exact ones and against the finite-element values of the paper's authors."""
import csv
import json
import math
import random

from harness import EXAMPLES, TestCase, report_of, run, solve

SINEXP = EXAMPLES / "sinexp.yaml"
PAPER = EXAMPLES / "paper"
METHODS = ("ddelm", "cs", "nn")


def sizes(subdomains, neurons, points):
    return ["--subdomains", subdomains, "--neurons", neurons, "--points", points]


def column(path, name):
    with open(path, newline="") as file:
        return [float(row[name]) for row in csv.DictReader(file)]


def largest_difference(found, expected):
    """Infinite if either has a NaN, which max() would pass over."""
    differences = [abs(a - b) for a, b in zip(found, expected, strict=True)]
    return math.inf if any(map(math.isnan, differences)) else max(differences)


class Problems(TestCase):
    def problem(self, exact=None, rectangle=((0, 0), (1, 1)), value=None, **equation):
        """Data that are left out are manufactured from `exact`."""
        text = {"domain": {"rectangle": rectangle},
                "equation": {"source": "manufactured", **equation},
                "boundary": {"default": {"value": value or ("manufactured" if exact else "0")}}}
        if exact:
            text["exact"] = exact
        return self.write("problem.yaml", json.dumps(text, indent=1))


class Accuracy(Problems):
    def test_the_example_has_ten_digits(self):
        report = solve(SINEXP)
        x, y = report["probes"][0]["at"]
        u = math.sin(2 * math.pi * x) * math.exp(y)
        self.assertAlmostEqual(report["probes"][0]["u"], u, delta=1e-10)
        self.assertAlmostEqual(report["probes"][0]["gradient"][1], u, delta=1e-8)
        self.assertLess(report["error"]["l2"], 1e-10)

    def test_the_balanced_scheme_at_the_papers_sizes(self):
        report = solve(SINEXP, *sizes("16x16", 256, 20), "--method", "nn")
        self.assertLessEqual(report["error"]["l2"], 1e-11)
        self.assertLessEqual(report["iterations"], 50)
        self.assertEqual(report["factorizations"], 9)
        self.assertEqual(report["coarse_unknowns"], 2 * 2 * 16 * 15)
        # A face has as many moments as 256 neurons can follow, which is fewer than its points.
        self.assertEqual(report["interface_unknowns"], 13 * 2 * 16 * 15)

    def test_the_papers_scheme_at_its_sizes(self):
        report = solve(SINEXP, *sizes("16x16", 256, 20), "--scheme", "paper", "--method", "nn")
        self.assertLessEqual(report["error"]["h1"], 6e-8)
        self.assertLessEqual(report["iterations"], 900)
        self.assertEqual(report["factorizations"], 256)
        self.assertEqual(report["coarse_unknowns"], 15 * 15)

    def test_iterations_do_not_grow_with_the_subdomains(self):
        few, many = (solve(SINEXP, *sizes(n, 144, 14), "--method", "nn") for n in ("8x8", "64x64"))
        self.assertLessEqual(many["iterations"], 1.25 * few["iterations"])
        self.assertLessEqual(many["error"]["l2"], 1e-10)

    def test_units_change_nothing(self):
        plain = solve(SINEXP, *sizes("16x16", 256, 20))
        for length, k, size in ((1e3, 1, 1), (1e-3, 1e6, 1), (1e-6, 1e-9, 1e20)):
            u = f"{size} * sin(2*pi*x/{length}) * exp(y/{length})"
            path = self.problem(u, [[0, 0], [length, length]], value=u, diffusion=k,
                                source=f"{k} * (4*pi^2 - 1) / {length}^2 * {u}")
            report = solve(path, *sizes("16x16", 256, 20))
            self.assertLessEqual(abs(report["iterations"] / plain["iterations"] - 1), 0.1)
            self.assertLessEqual(report["error"]["l2"], 1e-11)

    def test_every_method_scheme_and_grid_with_every_coefficient(self):
        # The source is worked out by hand, so that it does not rest on the program's derivatives.
        path = self.problem(
            "sin(x) * exp(y/2)", [[-1, 2], [0.5, 3]], diffusion="2 + x*y/4",
            convection=["y", "-x"], reaction="1 + x^2",
            source="((2 + x*y/4) * 3/4 - x/8 - x/2 + 1 + x^2) * sin(x) * exp(y/2)"
                   " + 3/4 * y * cos(x) * exp(y/2)")
        for scheme, bound in (("balanced", 1e-9), ("paper", 1e-6)):
            for method in METHODS:
                for grid in ("1x1", "1x2", "3x1", "4x3"):
                    with self.subTest(scheme=scheme, method=method, grid=grid):
                        report = solve(path, "--subdomains", grid, "--scheme", scheme,
                                       "--method", method)
                        self.assertEqual(report["method"], method)
                        self.assertLess(report["error"]["l2"], bound)

    def test_the_plate_with_every_method_and_scheme(self):
        for scheme, bound in (("balanced", 1e-9), ("paper", 1e-6)):
            for method in METHODS:
                with self.subTest(scheme=scheme, method=method):
                    report = solve(PAPER / "plate.yaml", *sizes("4x3", 256, 20), "--scheme", scheme,
                                   "--method", method)
                    self.assertLess(report["error"]["h1"], bound)

    def test_the_plate_needs_its_second_solve(self):
        report = solve(PAPER / "plate.yaml", *sizes("16x16", 256, 20))
        self.assertLessEqual(report["error"]["h1"], 1e-11)

    def test_a_uniformly_loaded_plate_sags_as_naviers_series_says(self):
        odd = range(1, 2000, 2)
        centre = 16 / math.pi ** 6 * math.fsum(
            (-1) ** ((m + n) // 2 - 1) / (m * n * (m * m + n * n) ** 2) for m in odd for n in odd)
        path = self.write("plate.yaml", "domain: {rectangle: [[0, 0], [1, 1]]}\n"
                          "equation: {type: biharmonic, source: 1}\n"
                          "boundary: {default: {value: 0, laplacian: 0}}\nprobes: [[0.5, 0.5]]\n")
        self.assertAlmostEqual(solve(path)["probes"][0]["u"] / centre, 1, delta=3e-8)

    def test_a_qr_in_several_panels(self):
        for scheme in ("balanced", "paper"):
            report = solve(SINEXP, *sizes("2x2", 700, 32), "--scheme", scheme)
            self.assertLess(report["error"]["l2"], 1e-8)

    def test_many_neurons_in_the_papers_scheme_need_their_ridge(self):
        options = [*sizes("2x2", 700, 32), "--scheme", "paper"]
        self.assertLess(3 * solve(SINEXP, *options)["iterations"],
                        solve(SINEXP, *options, "--ridge", 0)["iterations"])

    def test_data_with_no_value_at_the_centre_of_a_subdomain(self):
        sinc = "sin(hypot(x - 0.5, y - 0.5)) / hypot(x - 0.5, y - 0.5)"
        report = solve(self.problem(sinc, diffusion=f"2 + {sinc}"), "--subdomains", 3)
        self.assertLess(report["error"]["l2"], 1e-11)

    def test_the_authors_random_fields(self):
        for name, options, bound in (("grf32", sizes("32x32", 144, 14), 5e-7),
                                     ("rho32", sizes("48x48", 112, 12), 1e-7)):
            table, output = PAPER / f"{name}.csv", self.folder / "u.csv"
            solve(PAPER / f"{name}.yaml", *options, "--at", table, "-o", output)
            theirs = column(table, "reference")
            self.assertLessEqual(math.dist(column(output, "u"), theirs),
                                 bound * math.hypot(*theirs))

    def test_seeded_random_problems(self):
        draw = random.Random(7).uniform
        for _ in range(8):
            scale, left, bottom = 10 ** draw(-4, 4), draw(-30, 30), draw(-30, 30)
            x, y = f"(x/{scale} - {left})", f"(y/{scale} - {bottom})"
            path = self.problem(
                f"cos({draw(-4, 4)}*{x} + {draw(-4, 4)}*{y}) + {draw(-1, 1)}*{x}*{y}",
                [[scale * left, scale * bottom],
                 [scale * (left + draw(0.5, 2)), scale * (bottom + draw(0.5, 2))]],
                diffusion=f"exp({draw(-1, 1)}*{x}) * (2 + sin({draw(0, 3)}*{y}))",
                convection=[draw(-5, 5) / scale, f"{draw(-5, 5) / scale}*{x}"],
                reaction=draw(0, 9) / scale ** 2)
            report = solve(path, "--seed", int(draw(0, 1e6)))
            self.assertLess(report["error"]["l2"], 1e-10, path.read_text())

    def test_solutions_that_the_coarse_space_holds_by_itself(self):
        for exact in ("0", "293.15", "1 + 2*x - y"):
            self.assertLess(solve(self.problem(exact))["error"]["l2"], 1e-11)

    def test_a_jump_in_k_along_the_edges_of_subdomains(self):
        # Two layers in series: the flux is the same in both.
        path = self.problem("if(x < 0.3, x, 0.3 + (x - 0.3)/1000)", source=0,
                            diffusion="if(x < 0.3, 1, 1000)")
        report = solve(path, "--subdomains", "10x4")
        self.assertLess(report["error"]["l2"], 1e-11)
        self.assertEqual(report["factorizations"], 10 * 3)

    def test_exact_never_steers_the_solution(self):
        wrong = self.write("wrong.yaml", SINEXP.read_text().replace("exact: u0", "exact: 2 * u0"))
        report = solve(wrong)
        self.assertEqual(report["probes"], solve(SINEXP)["probes"])
        for norm in ("l2", "h1", "max"):
            self.assertAlmostEqual(report["error"][norm], 0.5, delta=1e-9)


class AutomaticSizes(Problems):
    def test_fine_waves_get_more_subdomains(self):
        report = solve(self.problem("sin(70*x) * cos(55*y)"))
        self.assertGreater(report["subdomains"], 64)
        self.assertLess(report["error"]["l2"], 1e-8)

    def plane_wave(self, wave_number):
        return self.problem(f"sin({wave_number} * (0.6*x + 0.8*y))", source=0,
                            reaction=-wave_number ** 2)

    def test_indefinite_problems_are_solved(self):
        for wave_number, options in ((60, []), (60, ["--coarse-degree", 3]), (9, []), (23, [])):
            with self.subTest(wave_number=wave_number, options=options):
                self.assertLess(solve(self.plane_wave(wave_number), *options)["error"]["l2"], 3e-8)

    def test_one_that_is_all_but_resonant_is_not_passed_off(self):
        result = run("solve", self.plane_wave(math.pi * math.sqrt(2 + 1e-9)))
        self.assertEqual(result.returncode, 3, result.stderr)
        self.assertRegex(result.stderr, "resonance|unique")
        # A little further off, rounding decides how long refinement seems to help.
        result = run("solve", self.plane_wave(math.pi * math.sqrt(2 + 1e-7)), "--max-seconds", 1,
                     "--json")
        report = json.loads(result.stdout)
        self.assertEqual(result.returncode, 3, result.stderr)
        self.assertGreater(report["estimate"], 0.1 * report["error"]["l2"])

    def test_the_estimate_at_given_sizes_grows_near_a_resonance(self):
        near, far = (solve(self.problem("sin(3*x + y)", reaction=c), "--subdomains", 4)
                     for c in (-19.739, 19.739))
        self.assertGreater(near["estimate"], 100 * far["estimate"])
        self.assertTrue(0.3 < near["estimate"] / near["error"]["l2"] < 10, near)

    def test_the_estimate_finds_a_mode_that_cg_meets_last(self):
        path = self.problem("sin(pi*x) * sin(pi*y)", reaction="-2 * pi^2 * (1 + 1e-4)")
        report = solve(path, "--subdomains", 3, "--neurons", 50, "--method", "nn")
        self.assertGreater(report["error"]["l2"], 1e-6)
        self.assertTrue(0.3 < report["estimate"] / report["error"]["l2"] < 10, report)

    def test_the_estimate_follows_the_error(self):
        path = self.problem("sin(30*x) * cos(25*y)")
        for grid in ("4x4", "8x8", "16x16"):
            report = solve(path, "--subdomains", grid)
            self.assertTrue(0.3 < report["estimate"] / report["error"]["l2"] < 10, report)

    def test_an_accuracy_out_of_reach_is_status_3(self):
        result = run("solve", SINEXP, "--json", "--accuracy", 1e-17)
        self.assertEqual(result.returncode, 3)
        self.assertIn("accuracy 1e-17 was not reached", result.stderr)
        self.assertIn("rounding", result.stderr)
        report = json.loads(result.stdout)
        self.assertTrue(report["converged"])
        self.assertLess(report["error"]["l2"], 1e-11)

    def test_a_jump_in_the_values_is_resolved(self):
        # Its four turned copies add up to 1.
        report = solve(self.problem(source=0, value="if(y > 1 - 1e-12, 1, 0)"), "--accuracy", 1e-6)
        self.assertAlmostEqual(report["integral"], 0.25, delta=1e-6)

    def test_given_sizes_that_resolve_nothing_get_a_warning(self):
        report = solve(self.problem("sin(70*x) * cos(55*y)"), "--subdomains", 2)
        self.assertIn("relative error is estimated at", report["warnings"][0])


class Reproducibility(TestCase):
    def bits(self, options, env):
        report = solve(SINEXP, *options, "--at", PAPER / "grf32.csv", "-o", self.folder / "u.csv",
                       "--history", self.folder / "history.csv", env=env)
        if "STARPU_SCHED" in env:
            self.assertEqual(report["scheduler"], env["STARPU_SCHED"])
        return (report["error"], report["estimate"], (self.folder / "u.csv").read_text(),
                (self.folder / "history.csv").read_text())

    def test_every_scheduler_and_worker_count_gives_the_same_bits(self):
        settings = [{"STARPU_SCHED": name} for name in "eager prio ws lws dmda dmdas".split()]
        for options in (["--subdomains", "40x33", "--neurons", 64],
                        ["--subdomains", "9x8", "--scheme", "paper"],
                        ["--subdomains", "2x2", "--neurons", 600]):
            expected = self.bits(options, {"STARPU_NCPU": 1})
            for env in settings + [{"STARPU_NCPU": 3}]:
                with self.subTest(options=options, env=env):
                    self.assertEqual(self.bits(options, env), expected)

    def test_the_seed_matters(self):
        self.assertNotEqual(self.bits(["--seed", 1], {}), self.bits(["--seed", 2], {}))


class Refusals(Problems):
    def assert_both_refuse(self, path, *fragments, options=()):
        for command in ("check", "solve"):
            self.assert_refused(run(command, path, *options), *fragments)

    def test_a_diffusion_that_is_not_positive(self):
        for k in ("0", "-1", "x - 0.5", "x", "1 - 2*exp(-5000*((x-0.203)^2 + (y-0.61)^2))"):
            path = self.problem(source=1, diffusion=k)
            self.assert_both_refuse(path, f"{path}:", "'diffusion' is", "must be positive")

    def test_data_that_are_no_numbers(self):
        for key, formula in (("source", "sqrt(x - 0.5)"), ("reaction", "log(y - 0.2)"),
                             ("value", "1/x"), ("diffusion", "1 + sqrt(0.7 - x)"),
                             ("exact", "acos(2*x)")):
            path = self.problem(**{"source": 1, "value": "0", key: formula})
            line = 1 + path.read_text().split(formula)[0].count("\n")
            self.assert_both_refuse(path, f"{path}:{line}:", f"'{key}' is", " at (")

    def test_data_that_end_at_the_boundary_are_fine(self):
        path = self.problem(rectangle=[[0.1, 0.1], [0.7, 0.7]], source=0,
                            value="sqrt(0.7 - x)^4 * sqrt(y - 0.1)^4")
        expected = solve(path)["integral"]
        for grid in (3, 7, 11):
            report = solve(path, "--subdomains", grid, "--scheme", "paper", "--neurons", 64)
            self.assertAlmostEqual(report["integral"] / expected, 1, delta=1e-4)

    def test_a_jump_in_k_inside_a_subdomain(self):
        path = self.problem(source=0, value="x", diffusion="if(hypot(x, y) < 0.3, 1, 10)")
        self.assert_both_refuse(path, "'diffusion' jumps from", "inside a subdomain", "'regions'")

    def test_a_kink_in_k_is_no_jump(self):
        path = self.problem(source=1, diffusion="1 + abs(x - 0.3)")
        self.assertEqual(report_of("check", path, "--subdomains", 8)["factorizations"], 8 * 3)

    def test_fewer_points_than_neurons(self):
        self.assert_both_refuse(SINEXP, "--points: ", "fewer points (140", "--points 19",
                                options=["--neurons", 256, "--points", 10])

    def test_sizes_beyond_memory(self):
        for options in (["--neurons", 1000000], ["--subdomains", 11000], ["--size", "1e-9"],
                        ["--subdomains", 300, "--neurons", 4000, "--basis", "independent"]):
            self.assert_both_refuse(SINEXP, "memory", "fewer", options=options)

    def test_an_option_of_the_other_scheme(self):
        self.assert_both_refuse(SINEXP, "--theta: ", "--scheme paper", options=["--theta", 0.5])

    def test_a_solution_too_small_or_large_to_square(self):
        for size in ("1e-200", "1e200"):
            path = self.problem(f"{size} * sin(3*x + y)")
            for grid in (1, 3):
                self.assert_refused(run("solve", path, "--subdomains", grid), "other units")

    def test_bad_settings_of_starpu(self):
        blocked = self.write("file", "") / "folder"
        for name, value in (("STARPU_SCHED", "fastest"), ("STARPU_NCPU", "two"), ("STARPU_NCPU", 0),
                            ("STARPU_PERF_MODEL_DIR", blocked)):
            self.assert_refused(run("solve", SINEXP, env={name: value}), f"{name}: ")

    def test_a_home_that_cannot_be_written_is_no_obstacle(self):
        env = {"XDG_CACHE_HOME": self.write("file", "") / "folder", "TMPDIR": self.folder}
        result = run("solve", SINEXP, env=env)
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_cg_that_stalls_is_status_3(self):
        for method, reason in (("nn", "CG stalled"), ("auto", "give a larger --tolerance")):
            result = run("solve", SINEXP, "--subdomains", 4, "--tolerance", "1e-25", "--method",
                         method, "--json")
            self.assertEqual(result.returncode, 3)
            self.assertIn(reason, result.stderr)
            self.assertFalse(json.loads(result.stdout)["converged"])
