"""Arguments, reports, output files, exit statuses and the terminal."""
import csv
import json
import math
import os
import pty
import re
import select
import signal
import subprocess
import xml.etree.ElementTree

import harness
from harness import EXAMPLES, report_of, run, solve

MANUAL = (EXAMPLES.parent / "docs" / "command.md").read_text(encoding="utf-8")
SINEXP = EXAMPLES / "sinexp.yaml"
SMALL = ("--subdomains", "4x3", "--neurons", "100", "--points", "12")
# Thousands of iterations, for tests that stop it themselves.
LONG = ("--subdomains", "32", "--neurons", "64", "--points", "10", "--scheme", "paper",
        "--method", "ddelm", "--tolerance", "1e-15", "--max-iterations", "1000000")
PROBED = """\
domain: {rectangle: [[0, 0], [1, 1]]}
boundary: {default: {value: manufactured}}
exact: exp(x) * sin(y)
probes: [[0.25, 0.5]]
solver: {neurons: 64, seed: 5, size: 0.5}
"""


class Usage(harness.TestCase):
    def test_help_and_version(self):
        self.assertRegex(run("--version").stdout, r"\Addelm \d+\.\d+\.\d+\n\Z")
        for args, fragment in [(["--help"], "Commands:"), (["solve", "x", "-h"], "--neurons M"),
                               (["help", "trace"], "FILE.svg"), (["info", "--help"], "--json")]:
            result = run(*args)
            self.assertEqual((result.returncode, result.stderr), (0, ""))
            self.assertIn(fragment, result.stdout)

    def test_the_problem_in_the_help_is_valid(self):
        lines = re.findall(r"^  (\w+: .*)$", run("--help").stdout, re.MULTILINE)
        report = report_of("check", self.write("p.yaml", "\n".join(lines)))
        self.assertEqual(report["equation"]["source"], "1")

    def test_the_manual_lists_every_option(self):
        options = re.findall(r"--[a-z-]+", run("solve", "--help").stdout)
        self.assertIn("--rank-weights", options)
        for option in options:
            self.assertRegex(MANUAL, f"{option}(?![a-z-])")

    def test_the_plots_in_the_help_are_known(self):
        plots = re.search(r"Plots:\n(.*?)\n\n", run("eval", "--help").stdout, re.DOTALL)[1]
        names = re.findall(r"^  ([a-z]+) ", plots, re.MULTILINE)
        self.assertEqual(len(names), 5)
        solve(SINEXP, *SMALL, *(f"--plot={name}" for name in names),
              *(f"-o{self.folder / name}.pdf" for name in names))
        for name in names:
            self.assertEqual((self.folder / f"{name}.pdf").read_bytes()[:5], b"%PDF-")

    def test_mistakes_get_advice(self):
        for args, fragment in [
            ([], "ddelm --help"),
            (["slove"], "did you mean 'solve'?"),
            (["problem.yaml"], "'ddelm solve problem.yaml'"),
            (["--json", "info"], "a command comes before"),
            (["u.ddelm"], "'ddelm eval u.ddelm'"),
            (["eval", "u.ddelm"], "u.ddelm: cannot be read"),
            (["eval", SINEXP], "not a stored solution"),
            (["eval", "u.ddelm", "--neurons", "4"], "'eval' takes no option '--neurons'"),
            (["solve"], "no file given"),
            (["solve", SINEXP, "other.yaml"], "takes one file"),
            (["info", SINEXP], "takes no file"),
            (["solve", SINEXP, "--nuerons=4"], "did you mean '--neurons'?"),
            (["solve", SINEXP, "--tol", "1e-3"], "did you mean '--tolerance'?"),
            (["solve", SINEXP, "-json"], "did you mean '--json'?"),
            (["solve", SINEXP, "--neurons"], "--neurons needs a value"),
            (["solve", SINEXP, "--trace", "--json"], "--trace needs a value"),
            (["solve", SINEXP, "--json=report.json"], "takes no value"),
            (["solve", SINEXP, "--neurons", "-4"], "--neurons: "),
            (["check", SINEXP, "-o", "u.csv"], "'check' takes no option '-o'"),
            (["check", "--", "--help"], "--help: no such file"),
        ]:
            with self.subTest(args):
                self.assert_refused(run(*args), fragment)

    def test_the_command_line_wins_over_the_file(self):
        report = report_of("check", "--neurons=81", self.write("p.yaml", PROBED),
                           "--subdomains", "3x5", "--points", "11", "--no-overlap=false")
        self.assertEqual(report["sizes"], {"subdomains": [3, 5], "neurons": 81, "points": 11})
        self.assertEqual(report["seed"], 5)

    def test_a_failed_write_to_stdout_is_a_failure(self):
        reader, writer = os.pipe()
        os.close(reader)
        with open("/dev/full", "w") as full, open(writer, "w") as broken:
            for stream, args in [(full, ["--help"]), (broken, ["check", SINEXP])]:
                result = run(*args, stdout=stream)
                self.assertEqual(result.returncode, 1)
                self.assertIn("cannot write to standard output", result.stderr)


class Report(harness.TestCase):
    def test_the_fields_of_a_solve(self):
        report = solve(self.write("p.yaml", PROBED), *SMALL, "--method", "nn")
        self.assertEqual([report[name] for name in ("converged", "method", "scheme", "basis")],
                         [True, "nn", "balanced", "shared"])
        self.assertEqual((report["subdomains"], report["neurons"]), (12, 1200))
        self.assertEqual((report["ranks"], report["subdomains_per_rank"]), (1, [12]))
        self.assertIsNone(report["message"])
        self.assertNotIn("accuracy", report)
        self.assertIs(report["error"]["relative"], True)
        for path in """iterations residual tolerance factorizations interface_unknowns
                coarse_unknowns error.l2 error.h1 error.max estimate seconds.solve seconds.factor
                peak_memory_bytes workers.cpu tasks.cpu per_iteration.tasks""".split():
            field = report
            for name in path.split("."):
                field = field[name]
            self.assertGreater(field, 0, path)
        for name in report:
            self.assertRegex(MANUAL, rf"`{name}\b")
        self.assertGreaterEqual(report["seconds"]["total"], report["seconds"]["solve"])
        probe, = report["probes"]
        self.assertEqual(probe["at"], [0.25, 0.5])
        self.assertAlmostEqual(probe["u"], math.exp(0.25) * math.sin(0.5), delta=1e-10)
        self.assertAlmostEqual(probe["gradient"][1], math.exp(0.25) * math.cos(0.5), delta=1e-8)

    def test_the_text_of_a_solve(self):
        result = run("solve", self.write("p.yaml", PROBED), *SMALL, "--method", "nn")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertRegex(result.stdout, r"converged in \d+ iterations")
        self.assertIn("u(0.25, 0.5) = 0.61559", result.stdout)
        self.assertNotIn("\r", result.stderr)

    def test_info(self):
        report = report_of("info", env={"STARPU_NCPU": 1, "STARPU_SCHED": "eager"})
        self.assertEqual((report["workers"]["cpu"], report["scheduler"]), (1, "eager"))
        self.assertEqual(f"ddelm {report['version']}\n", run("--version").stdout)
        self.assertIn(report["blas"], run("info").stdout)


class Outputs(harness.TestCase):
    def setUp(self):
        super().setUp()
        self.points = self.write("at.csv", "x,y\n0.3,0.7\n")

    def solve_here(self, *args, **kw):
        return run("solve", SINEXP, *SMALL, *args, cwd=self.folder, **kw)

    def rows(self, name):
        with open(self.folder / name, newline="") as stream:
            return list(csv.DictReader(stream))

    def test_bad_outputs_are_refused_before_anything_is_written(self):
        os.link(self.points, self.folder / "same.csv")
        os.symlink("u.csv", self.folder / "link.csv")
        before = sorted(os.listdir(self.folder))
        table = ["--at", "at.csv", "-o", "u.csv"]
        for args, fragment in [
            (["--at", "at.csv"], "add -o"),
            (["--at", "at.csv", "-o", "u.vtu"], "add -o FILE.csv"),
            (["-o", "u.vtu", "--plot", "error"], "--plot needs a picture"),
            (["-o", "u.png", "--plot", "error", "--plot", "u"], "2 plots do not pair with 1"),
            (["-o", "u.png", "--plot", "eror"], "did you mean 'error'?"),
            (["--at", "at.csv", "-o", "u.txt"], "end the name in .csv"),
            (["--trace", "t.dot"], ".json or .paje"),
            (["--dag", "g.json"], ".dot"),
            ([*table, "--history", "./u.csv"], "two outputs"),
            ([*table, "-o", "link.csv"], "two outputs"),
            ([*table, "--history", "same.csv"], "overwrite an input"),
            ([*table, "--history", "none/h.csv"], "folder does not exist"),
            (["--history", "/dev/stdout", "--json"], "standard output"),
        ]:
            with self.subTest(args):
                self.assert_refused(self.solve_here(*args), fragment)
                self.assertEqual(sorted(os.listdir(self.folder)), before)

    def test_an_unwritable_output_is_refused_before_the_solve(self):
        (self.folder / "folder.png").mkdir()
        for name in ["none/u.ddelm", "none/u.vtu", "at.csv/u.csv", "folder.png"]:
            result = run("solve", SINEXP, *LONG, "-o", name, cwd=self.folder, timeout=30)
            self.assert_refused(result, f"{name}: cannot be written")

    def test_the_problem_is_never_overwritten(self):
        path = self.write("p.json", PROBED)
        self.assert_refused(run("solve", path, "--trace", path), "overwrite an input")

    def test_a_solve_that_falls_short_still_reports_and_writes(self):
        result = self.solve_here("--max-iterations", "2", "--json", "--at", "at.csv", "-ou.csv",
                                 "--history", "h.csv")
        self.assertEqual(result.returncode, 3, result.stderr)
        report = json.loads(result.stdout)
        self.assertIs(report["converged"], False)
        self.assertIn(report["message"], result.stderr)
        self.assertEqual(len(self.rows("u.csv")), 1)
        history = self.rows("h.csv")
        self.assertEqual([row["iteration"] for row in history], ["0", "1", "2"])
        self.assertAlmostEqual(float(history[-1]["residual"]), report["residual"], delta=1e-9)

    def test_one_failed_output_loses_neither_the_others_nor_the_report(self):
        result = self.solve_here("--history", "/dev/full", "--at", "at.csv", "-o", "u.csv")
        self.assertEqual(result.returncode, 1)
        self.assertIn("/dev/full: cannot be written", result.stderr)
        self.assertIn("converged", result.stdout)
        self.assertEqual(len(self.rows("u.csv")), 1)

    def test_a_table_may_go_to_standard_output(self):
        result = self.solve_here("--at", "at.csv", "-o", "/dev/stdout")
        self.assertRegex(result.stdout, r"\Ax,y,u,u_x,u_y\n0\.29999999999999999,")

    def test_a_trace_can_be_summarized_and_drawn(self):
        result = self.solve_here("--trace", "t.json", "--dag", "g.dot")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("digraph", (self.folder / "g.dot").read_text(encoding="utf-8"))
        self.assertGreater(report_of("trace", "t.json", "-o", "c.svg", cwd=self.folder)["tasks"], 0)
        self.assertTrue(xml.etree.ElementTree.parse(self.folder / "c.svg").getroot().tag
                        .endswith("svg"))
        self.assert_refused(run("trace", "t.json", "-o", "c.jpg", cwd=self.folder), ".svg")


class Ranks(harness.TestCase):
    def assert_said_once(self, result, fragment):
        self.assert_refused(result)
        self.assertEqual(result.stderr.count(fragment), 1, result.stderr)

    def test_reports_and_files_come_once(self):
        self.assertEqual(report_of("check", SINEXP, ranks=2), report_of("check", SINEXP))
        output = self.folder / "u.csv"
        report = solve(self.write("p.yaml", PROBED), *SMALL, "-o", output,
                       "--at", self.write("at.csv", "0.25,0.5"), ranks=2)
        self.assertEqual(report["ranks"], 2)
        _, row = output.read_text().splitlines()
        self.assertEqual(float(row.split(",")[2]), report["probes"][0]["u"])

    def test_messages_come_once(self):
        self.assert_said_once(run("solve", SINEXP, "--nuerons", ranks=2), "unknown option")
        self.assert_said_once(run("solve", SINEXP, "--history", self.folder / "none/h.csv",
                                  ranks=2), "cannot be written")

    def test_a_file_that_one_rank_lacks_ends_all(self):
        second_rank = [":", "-n", "1", harness.DDELM, "solve", self.folder / "none.yaml"]
        self.assert_said_once(run("solve", SINEXP, *second_rank, ranks=1), "no such file")


class Terminal(harness.TestCase):
    def start(self, *args):
        self.terminal, secondary = pty.openpty()
        self.addCleanup(os.close, self.terminal)
        process = subprocess.Popen(
            harness.command("solve", SINEXP, *args), env=harness.environment(), cwd=self.folder,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=secondary,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        os.close(secondary)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def read_until(self, pattern=None):
        """What the terminal gets until the pattern shows, or else until the process ends."""
        text = ""
        while not (pattern and re.search(pattern, text)):
            self.assertTrue(select.select([self.terminal], [], [], 120)[0], text)
            try:
                text += os.read(self.terminal, 4096).decode(errors="replace")
            except OSError:
                self.assertIsNone(pattern, text)
                break
        return text

    def test_progress_shows_until_ctrl_c_which_leaves_no_file(self):
        old = self.write("h.csv", "old")
        process = self.start(*LONG, "--history", "h.csv", "--trace", "t.json")
        self.read_until(r"\riterate: iteration \d+, residual \d\.\de[-+]\d+")
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), -signal.SIGINT)
        self.assertEqual(os.listdir(self.folder), ["h.csv"])
        self.assertEqual(old.read_text(), "old")

    def test_the_progress_line_erases_itself(self):
        # A fast machine ends the smaller solves before any progress is due.
        for side in (16, 32, 64, 128):
            process = self.start(*LONG, "--subdomains", side, "--max-iterations", "2000", "--json")
            shown = self.read_until()
            self.assertIn("iterations", json.loads(process.stdout.read()))
            progress = list(re.finditer(r"\r([a-z]+[^\r\n]* \(\d+ s\) *)", shown))
            if progress:
                break
        self.assertTrue(progress, shown)
        last = progress[-1]
        self.assertTrue(shown[last.end():].startswith(f"\r{' ' * len(last[1])}\r"), repr(shown))
