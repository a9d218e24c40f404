"""The examples, the README's problem and the reproduction script, as a user would run them."""
import re
import subprocess
import sys

from harness import DDELM, EXAMPLES, TestCase, environment, report_of, solve

ROOT = EXAMPLES.parent


class Examples(TestCase):
    def script(self, *words):
        done = subprocess.run(list(map(str, words)), env=environment({"DDELM": DDELM}),
                              cwd=self.folder, stdin=subprocess.DEVNULL, capture_output=True,
                              text=True, timeout=300)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done

    def test_every_problem_is_valid(self):
        paths = sorted(EXAMPLES.rglob("*.yaml"))
        self.assertGreaterEqual(len(paths), 8)
        for path in paths:
            self.assertGreater(report_of("check", path)["subdomains"], 1, path)

    def test_the_readmes_problem_is_solved(self):
        text = re.search(r"```yaml\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
        self.assertLess(solve(self.write("problem.yaml", text))["estimate"], 1e-8)

    def test_the_heater_warms_the_water_downstream(self):
        at_heater, downstream = (p["u"] for p in solve(EXAMPLES / "heated-duct.yaml")["probes"])
        # The heater gives 57 W/m to 42 W/(m K) of water, which would warm by 1.35 K if mixed.
        self.assertTrue(293.15 + 1.35 < at_heater < downstream < 293.15 + 2 * 1.35)

    def test_the_scheduler_comparison(self):
        lines = self.script(EXAMPLES / "schedulers.sh", "--subdomains", 4).stdout.splitlines()[1:]
        self.assertEqual(len({line.split()[0] for line in lines}), 6)
        self.assertEqual(len({line.split()[-1] for line in lines}), 1)

    def test_the_cluster_job_without_a_batch_system(self):
        self.script(EXAMPLES / "cluster-job.sh", EXAMPLES / "sinexp.yaml")
        self.assertIn("<svg", (self.folder / "ddelm-local.svg").read_text())

    def test_the_reproduction_resumes_and_skips_what_is_too_large(self):
        paper = [sys.executable, ROOT / "bench" / "paper.py", "--results", self.folder,
                 "--tables", 3, "--methods", "nn", "--schemes", "balanced"]
        first, second = self.script(*paper, "--grids", 16), self.script(*paper, "--grids", 16)
        cells = [cell.strip() for cell in first.stdout.splitlines()[4].split("|")[1:-1]]
        self.assertEqual(cells[:6], ["nn", "16×16", "256", "2.19e-09", "3.00e-08", "618"])
        self.assertLess(float(cells[7]), 1e-11)
        self.assertEqual((second.stdout, second.stderr), (first.stdout, ""))
        large = self.script(*paper, "--grids", 2, "--max-seconds", 1)
        self.assertRegex(large.stdout, r"skipped: about \S+ GB and \d+ s")
