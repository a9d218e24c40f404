"""The same task graph on several MPI ranks."""
import json
import math
import pathlib
import subprocess

from harness import DDELM, EXAMPLES, TestCase, environment, report_of, run, solve
from samples import SOLID
from test_solve import METHODS, PAPER, SINEXP, column, largest_difference


def mpirun(*words):
    return subprocess.run(["mpirun", "--oversubscribe", *map(str, words)], env=environment(),
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120)


class Ranks(TestCase):
    def samples(self, problem, options, ranks):
        output, history = self.folder / "u.csv", self.folder / "history.csv"
        report = solve(problem, *options, "--at", PAPER / "grf32.csv", "-o", output,
                       "--history", history, ranks=ranks)
        self.assertEqual(report["ranks"], ranks or 1)
        self.assertEqual(sum(report["subdomains_per_rank"]), report["subdomains"])
        return report, column(output, "u"), column(history, "residual")[:4]

    def assert_same_on(self, rank_counts, problem, options, bound, spread=0.05):
        alone, expected, first_residuals = self.samples(problem, options, None)
        for ranks in rank_counts:
            with self.subTest(options=options, ranks=ranks):
                report, got, residuals = self.samples(problem, options, ranks)
                self.assertLess(math.dist(residuals, first_residuals), 1e-6)
                self.assertLessEqual(largest_difference(got, expected), bound)
                self.assertLessEqual(abs(report["iterations"] - alone["iterations"]),
                                     max(1, spread * alone["iterations"]))
                for name in ("interface_unknowns", "coarse_unknowns"):
                    self.assertEqual(report[name], alone[name])
                self.assertLess(report["error"]["l2"], 3 * alone["error"]["l2"])
                # With 256 neurons, rounding makes the error and its estimate.
                self.assertAlmostEqual(report["estimate"], alone["estimate"],
                                       delta=0.5 * alone["estimate"] + 3e-10)

    def test_every_method_on_1_2_and_3_ranks(self):
        for method in METHODS:
            self.assert_same_on((1, 2, 3), SINEXP, ["--subdomains", "5x4", "--method", method],
                                1e-9 if method == "nn" else 1e-8)

    def test_the_papers_cross_points_on_four_ranks(self):
        for method in METHODS:
            options = ["--subdomains", "2x2", "--neurons", 81, "--scheme", "paper",
                       "--method", method]
            # CG's steps are erratic here, so the order of a sum moves the last one by several.
            self.assert_same_on((4,), SINEXP, options, 1e-6, spread=0.15)

    def test_several_batches_on_each_of_five_ranks(self):
        self.assert_same_on((5,), SINEXP, ["--subdomains", "32x30", "--basis", "independent",
                                           "--neurons", 64, "--points", 14], 1e-10)

    def test_the_plate(self):
        self.assert_same_on((3,), PAPER / "plate.yaml", ["--subdomains", "4x4", "--method", "nn"],
                            1e-10)

    def test_a_solid(self):
        path = self.write("solid.yaml", SOLID.text + "probes: [[0.2, 0.9, 0.1], [0.9, 0.1, 0.4]]\n")
        for method in ("nn", "direct"):
            report = solve(path, "--size", 0.25, "--neurons", 150, "--method", method, ranks=3)
            self.assertEqual(report["subdomains_per_rank"], [8, 8, 8])
            self.assertLess(report["error"]["l2"], 1e-6)
            self.assertEqual(len(report["probes"]), 2)
            for probe in report["probes"]:
                self.assertAlmostEqual(probe["u"], SOLID.exact(math, *probe["at"]), delta=1e-5)

    def test_more_ranks_than_subdomains(self):
        for grid in ("1x1", "2x1"):
            for method in ("nn", "direct"):
                self.assert_same_on(
                    (3,), SINEXP, ["--subdomains", grid, "--neurons", 256, "--method", method],
                    1e-9)

    def test_automatic_sizes(self):
        self.assert_same_on((2,), EXAMPLES / "waves.yaml", ["--accuracy", "1e-6"], 1e-6)

    def test_weights_split_the_subdomains(self):
        report = solve(SINEXP, "--subdomains", 8, "--rank-weights", "3,1", ranks=2)
        self.assertEqual(report["subdomains_per_rank"], [48, 16])
        self.assert_refused(run("solve", SINEXP, "--rank-weights", "3,1"), "one weight for each")

    def test_a_rank_with_more_workers_takes_more(self):
        solving = [DDELM, "solve", SINEXP, "--json"]
        done = mpirun("-n", 1, "env", "STARPU_NCPU=3", *solving, ":",
                      "-n", 1, "env", "STARPU_NCPU=1", *solving)
        self.assertEqual(json.loads(done.stdout)["subdomains_per_rank"], [48, 16])

    def test_bad_data_on_the_last_rank_alone_end_all(self):
        path = self.write("nan.yaml", SINEXP.read_text().replace(
            "source: ", "source: sqrt(1.9 - x - y) + "))
        result = run("solve", path, ranks=3)
        self.assertEqual(result.returncode, 2)
        self.assertEqual(result.stderr.count("'source' is not a number"), 1)

    def test_too_little_memory_on_one_rank_ends_all(self):
        solving = [DDELM, "solve", SINEXP, "--subdomains", 44, "--scheme", "paper"]
        done = mpirun("-n", 1, *solving, ":", "-n", 1, "env", "OPENBLAS_NUM_THREADS=1",
                      "prlimit", "--data=2000000000", *solving)
        self.assertEqual(done.returncode, 2, done.stderr)
        self.assertEqual(done.stderr.count("GB of memory"), 1)

    def test_cores_that_a_binding_leaves_unused_get_a_warning(self):
        bound, free = (
            json.loads(mpirun("-n", 1, "--bind-to", what, DDELM, "info", "--json").stdout)
            for what in ("core", "none"))
        if free["workers"]["cpu"] == 1:
            self.skipTest("needs two cores")
        self.assertEqual(bound["workers"]["cpu"], 1)
        self.assertIn("--bind-to none", bound["warnings"][0])
        self.assertFalse([text for text in free["warnings"] if "binding" in text])

    def test_cores_beyond_starpus_limit_get_a_warning(self):
        info = report_of("info", env={"HWLOC_SYNTHETIC": "pack:2 core:300 pu:1"})
        self.assertIn("--enable-maxcpus", info["warnings"][0])

    def test_a_host_program_solves_on_two_halves_of_its_ranks(self):
        program = pathlib.Path(DDELM).parent / "examples" / "communicator"
        done = mpirun("-n", 5, program, SINEXP)
        self.assertEqual(done.returncode, 0, done.stderr)
        lines = sorted(line.split(": estimated error ") for line in done.stdout.splitlines())
        self.assertEqual([what for what, _ in lines],
                         ["4x4 subdomains on 3 ranks", "8x8 subdomains on 2 ranks"])
        self.assertLess(max(float(estimate) for _, estimate in lines), 1e-9)

    def test_cg_falls_short_on_all_ranks_together(self):
        result = run("solve", SINEXP, "--max-iterations", 4, "--json", ranks=3)
        self.assertEqual(result.returncode, 3)
        self.assertEqual(json.loads(result.stdout)["iterations"], 4)
