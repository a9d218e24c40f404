"""The coarse problem, spread over the ranks."""
import json
import pathlib
import subprocess

from harness import DDELM, EXAMPLES, TestCase, output_of, run, solve
from test_ranks import mpirun
from test_solve import PAPER, SINEXP, column, largest_difference

DIRECT = ["--subdomains", "32x30", "--method", "direct"]


class Spread(TestCase):
    def values(self, problem, *options, **kw):
        output = self.folder / "u.csv"
        report = solve(problem, *options, "--at", PAPER / "grf32.csv", "-o", output, **kw)
        return report, column(output, "u")

    def test_four_ranks_have_even_shares_of_little_more_work(self):
        for problem, options in ((SINEXP, DIRECT),
                                 (EXAMPLES / "cube.yaml", ["--subdomains", 10, "--neurons", 56])):
            alone, spread = (solve(problem, *options, ranks=ranks) for ranks in (None, 4))
            self.assertEqual(spread["iterations"], alone["iterations"])
            self.assertGreater(spread["work"]["shared_fronts"][-1]["members"], 1)
            for name in ("coarse_flops_per_rank", "coarse_bytes_per_rank"):
                shares = spread["work"][name]
                self.assertLess(max(shares), 0.35 * sum(shares))
                self.assertLess(sum(shares), 1.4 * alone["work"][name][0])

    def test_split_fronts_give_one_ranks_answer(self):
        _, expected = self.values(SINEXP, *DIRECT)
        for ranks in (3, 8):
            report, got = self.values(SINEXP, *DIRECT, ranks=ranks)
            self.assertLess(largest_difference(got, expected), 1e-11)
            self.assertLess(report["error"]["l2"], 1e-11)

    def test_the_bits_depend_on_no_scheduler(self):
        first, second = (self.values(SINEXP, *DIRECT, ranks=3, env=env)[1] for env in (
            {"STARPU_SCHED": "eager", "STARPU_NCPU": 1},
            {"STARPU_SCHED": "random", "STARPU_NCPU": 2}))
        self.assertEqual(first, second)

    def test_cholmod_has_it_all_on_the_first_rank(self):
        report = solve(SINEXP, "--subdomains", 8, "--sparse-solver", "cholmod", ranks=2)
        first, second = report["work"]["coarse_bytes_per_rank"]
        self.assertEqual((first > 0, second, report["work"]["shared_fronts"]), (True, 0, []))
        self.assertLess(report["error"]["l2"], 1e-9)

    def test_a_rank_of_cheap_subdomains_takes_more_of_them(self):
        path = self.write("halves.yaml", """
domain:
  rectangle: [[0, 0], [2, 1]]
  regions: {graded: {rectangle: [[0, 0], [1, 1]]}}
materials: {graded: {diffusion: 1 + x*y}}
equation: {source: 1}
boundary: {default: {value: 0}}
""")
        report = solve(path, "--size", 0.1, ranks=2)
        graded, plain = report["subdomains_per_rank"]
        self.assertGreater(plain, 1.8 * graded)


class Faults(TestCase):
    def with_faulty_last_rank(self, *variables):
        library = self.folder / "faulty_memory.so"
        flags = output_of("sh", "-c", "pkg-config --cflags --libs starpu-1.4 2>/dev/null || "
                          "pkg-config --cflags --libs starpu-1.3").split()
        subprocess.run(["cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-w", "-o", library,
                        pathlib.Path(__file__).with_name("faulty_memory.c"), *flags], check=True)
        solving = [DDELM, "solve", SINEXP, *DIRECT, "-o", self.folder / "u.ddelm"]
        done = mpirun("-n", 2, *solving, ":", "-n", 1, "env", f"LD_PRELOAD={library}", *variables,
                      *solving)
        self.assertFalse((self.folder / "u.ddelm").exists())
        return done

    def test_a_failure_ends_all_ranks_with_one_message(self):
        done = self.with_faulty_last_rank()
        self.assertEqual((done.returncode, done.stderr.count("memory")), (1, 1), done.stderr)

    def test_a_kill_ends_all_ranks(self):
        done = self.with_faulty_last_rank("KILL=1")
        self.assertEqual((done.returncode, done.stderr.count("signal 9")), (137, 1), done.stderr)


class FakeRanks(TestCase):
    def middle_rank(self, side):
        result = run("solve", SINEXP, "--subdomains", 16 * side, "--max-iterations", 2, "--json",
                     env={"STARPU_MPI_FAKE_SIZE": side * side,
                          "STARPU_MPI_FAKE_RANK": side * side // 2})
        self.assertEqual(result.returncode, 3)
        self.assertIn("nothing was computed", result.stderr)
        report = json.loads(result.stdout)
        self.assertIsNone(report["probes"][0]["u"])
        self.assertEqual(set(report["subdomains_per_rank"]), {256})
        return report

    def test_the_roots_head_has_little_more_to_do_on_many_ranks(self):
        few, many = self.middle_rank(4), self.middle_rank(16)
        self.assertLess(many["per_iteration"]["tasks"], 1.5 * few["per_iteration"]["tasks"])
        self.assertLess(many["per_iteration"]["messages"], 3 * few["per_iteration"]["messages"])
        self.assertEqual(many["work"]["coarse_subtree"], few["work"]["coarse_subtree"])
        # A cut across the square has two values and two fluxes on each face.
        self.assertEqual([front["pivots"] for front in many["work"]["shared_fronts"][-3:]],
                         [4 * 128, 4 * 128, 4 * 256])
