"""Stored solutions, `ddelm eval`, tables, and files that are whole or not there."""
import csv
import io
import json
import math
import os
import pathlib
import random
import resource
import signal
import struct
import subprocess
import time

import harness
import stored_format
from harness import EXAMPLES, report_of, run, solve
from samples import CUT, GRADED, PLANE, SOLID

# These were written by the first release of their format. Never write them again.
FIXTURES = {pathlib.Path(__file__).parent / "fixtures" / f"format1-{name}.ddelm": sample
            for name, sample in [("plane", PLANE), ("graded", GRADED), ("solid", SOLID)]}
FIXTURE = next(iter(FIXTURES))


def rows_of(table):
    return [list(map(float, row)) for row in list(csv.reader(io.StringIO(table)))[1:]]


class StoredCase(harness.TestCase):
    def write_points(self, points):
        return self.write("at.csv", "".join(",".join(map(repr, p)) + "\n" for p in points))

    def evaluate(self, *args):
        result = run("eval", *args)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        return result.stdout

    def assert_exact(self, sample, rows):
        d = sample.dimension
        self.assertTrue(rows)
        for row in rows:
            self.assertAlmostEqual(row[d], sample.exact(math, *row[:d]), delta=2e-6, msg=row)
            self.assertLess(math.dist(row[d + 1:], sample.gradient(math, *row[:d])), 2e-4, row)

    def assert_follows_the_manual(self, path, sample):
        stored, generator = stored_format.Solution(path.read_bytes()), random.Random(1)
        points = [stored.point(i, [generator.uniform(0.01, 0.99) for _ in range(sample.dimension)])
                  for i in range(len(stored.leaves))]
        rows = rows_of(self.evaluate(path, "--at", self.write_points(points)))
        self.assertEqual(len(rows), len(points))
        self.assert_exact(sample, rows)
        for i, row in enumerate(rows):
            rounding = 1e-15 * sum(map(abs, stored.cells[i]["coefficients"]))
            self.assertAlmostEqual(row[sample.dimension], stored.value(i, points[i]),
                                   delta=rounding)
        self.assertIn(f"title: {stored.title}\n", sample.text)
        return stored


class Evaluation(StoredCase):
    def check_bits(self, sample, *options, ranks=None):
        generator = random.Random(2)
        if sample.dimension == 2:
            points = [(0.5 + 0.25 * math.cos(t), 0.5 + 0.25 * math.sin(t)) for t in range(20)]
            points += [(x / 8, y / 8) for x in range(7, 17) for y in range(9)]
            points += [(generator.uniform(0.75, 2), generator.random()) for _ in range(200)]
        else:
            points = [(x / 4, y / 4, z / 4) for x in range(5) for y in range(3) for z in range(3)]
            points += [(generator.random() / 2, generator.random(), generator.random() / 2)
                       for _ in range(200)]
        problem, at = self.write("p.yaml", sample.text), self.write_points(points)
        path, table = self.folder / "u.ddelm", self.folder / "u.csv"
        report = solve(problem, *options, "--at", at, "-o", table, "-o", path, ranks=ranks)
        problem.unlink()
        self.assertEqual(self.evaluate(path, "--at", at), table.read_text())
        self.assert_exact(sample, rows_of(table.read_text()))
        stored = self.assert_follows_the_manual(path, sample)
        owners = [cell["rank"] for cell in stored.cells]
        self.assertEqual([owners.count(rank) for rank in range(ranks or 1)],
                         report["subdomains_per_rank"])
        self.assertEqual((stored.as_asked, stored.estimate, len(stored.residuals)),
                         (True, report["estimate"], report["iterations"] + 1))
        return stored

    def test_eval_gives_the_bits_of_the_solve(self):
        self.assertGreater(len({box[0][1] - box[0][0]
                                for _, box in self.check_bits(GRADED).leaves}), 2)

    def test_also_from_three_ranks_with_independent_bases(self):
        self.check_bits(PLANE, "--basis", "independent", ranks=3)

    def test_also_in_three_dimensions(self):
        self.check_bits(SOLID, ranks=3)

    def test_also_for_subdomains_that_are_cut_along_single_axes(self):
        path = self.folder / "u.ddelm"
        solve(self.write("p.yaml", CUT.text), "-o", path, "-o", self.folder / "u.png")
        stored = self.assert_follows_the_manual(path, CUT)
        self.assertGreater(max((z[1] - z[0]) / (x[1] - x[0]) for _, (x, _, z) in stored.leaves),
                           1.5)
        self.evaluate(path, "-o", self.folder / "again.png")
        self.assertTrue((self.folder / "u.png").read_bytes() ==
                        (self.folder / "again.png").read_bytes())

    def test_eval_makes_the_files_of_the_solve(self):
        names = ["u.ddelm", "u.csv", "u.png"]
        solve(self.write("p.yaml", PLANE.text), "--plot", "error", "--history", "h.csv",
              *(f"-o{name}" for name in names), cwd=self.folder)
        report_of("eval", "u.ddelm", "--plot", "error", "--history", "again-h.csv",
                  *(f"-oagain-{name}" for name in names), cwd=self.folder)
        for name in ["u.csv", "u.png", "h.csv"]:
            self.assertTrue((self.folder / name).read_bytes() ==
                            (self.folder / f"again-{name}").read_bytes(), name)
        self.assert_follows_the_manual(self.folder / "again-u.ddelm", PLANE)

    def test_a_table_without_points_samples_the_domain(self):
        for path, sample in list(FIXTURES.items())[::2]:
            rows = rows_of(self.evaluate(path, "-o", "/dev/stdout"))
            self.assert_exact(sample, rows[::7])
            axes = [sorted(set(axis)) for axis in list(zip(*rows))[:sample.dimension]]
            box = math.prod(axis[-1] - axis[0] for axis in axes)
            self.assertAlmostEqual(len(rows) / math.prod(map(len, axes)), sample.measure / box,
                                   delta=0.02)

    def test_a_point_in_a_hole_is_refused(self):
        at = self.write("at.csv", "x,y\n1,1\n0.5,0.6\n")
        self.assert_refused(run("eval", FIXTURE, "--at", at), "at.csv:3", "outside the domain")

    def test_a_solve_that_fell_short_says_so_whenever_it_is_used(self):
        path = self.folder / "u.ddelm"
        result = run("solve", EXAMPLES / "sinexp.yaml", "--subdomains", 4, "--neurons", 64,
                     "--method", "nn", "--max-iterations", 2, "-o", path, "--json")
        self.assertEqual(result.returncode, 3)
        message = json.loads(result.stdout)["message"]
        self.assertIn(message, run("eval", path, "--at", self.write_points([(0, 0)])).stderr)
        report = report_of("eval", path)
        self.assertEqual((report["solved_as_asked"], report["message"]), (False, message))


class Format(StoredCase):
    def test_format_3_still_opens(self):
        self.assert_follows_the_manual(FIXTURE.with_name("format3-cut.ddelm"), CUT)

    def test_cuts_that_make_no_subdomains_are_refused(self):
        sections = stored_format.sections_of(FIXTURE.with_name("format3-cut.ddelm").read_bytes())
        whole, count = struct.pack("<id", -1, 0), struct.unpack_from("<i", sections["CUTS"])[0]
        chain = [struct.pack("<id", 0, 1 - i / 2**20) for i in range(1, 5000)]
        slices = [cut for i in range(1, 40) for cut in (struct.pack("<id", 1, i / 64), whole)]
        for cuts, fragment in [([whole], "do not fit"), ([whole] * (count + 1), "do not fit"),
                               ([struct.pack("<id", 0, 1)], "do not fit"), (chain, "too deep"),
                               ([struct.pack("<id", 7, 0.5)], "a cut's axis"),
                               ([*slices, *[whole] * 4], "more than 24 faces")]:
            content = struct.pack("<i", len(cuts)) + b"".join(cuts)
            path = self.write("u.ddelm", stored_format.file_of({**sections, "CUTS": content}, 3))
            with self.subTest(fragment):
                self.assert_refused(run("eval", path), fragment)
        self.assert_refused(run("eval", self.write("u.ddelm", stored_format.file_of(sections, 2))),
                            "a section")

    def test_format_2_still_opens(self):
        def corner(x, y):
            angle = math.atan2(y - x, -x - y) + 0.75 * math.pi
            return math.hypot(x, y) ** (2 / 3) * math.sin(2 / 3 * angle)

        points = [(1e-4, 1e-3), (0.3, 0.8), (0.9, 0.2)]
        for name, sign, exact in (("joined", 1, lambda x, y: math.exp(x) * math.sin(y)),
                                  ("singular", -1, corner)):
            at = self.write_points([(sign * x, y) for x, y in points])
            rows = rows_of(self.evaluate(FIXTURE.with_name(f"format2-{name}.ddelm"), "--at", at))
            self.assertEqual(len(rows), len(points))
            for x, y, u, *_ in rows:
                self.assertAlmostEqual(u, exact(x, y), delta=1e-6)

    def test_format_1_still_opens(self):
        for path, sample in FIXTURES.items():
            self.assert_follows_the_manual(path, sample)
            self.evaluate(path, "-o", self.folder / "e.png", "--plot", "error")

    def test_damage_is_named(self):
        data = FIXTURE.read_bytes()
        sections = stored_format.sections_of(data)
        for content, fragment in [
            (b"", "empty"),
            (data[:-1], "truncated"),
            (data + b"\n", "longer than it says"),
            (data[:500] + bytes([data[500] ^ 1]) + data[501:], "checksum"),
            (data.replace(b"\r\n", b"\n"), "not a stored solution"),
            (stored_format.file_of(sections, version=4), "format 4"),
            (stored_format.file_of({**sections, "NEXT": b""}), "use a newer ddelm"),
            (stored_format.file_of({**sections, "CELL": sections["CELL"][:-8]}), "ends too early"),
            (stored_format.file_of({"MESH": sections["MESH"]}), "a section is missing"),
        ]:
            with self.subTest(fragment):
                self.assert_refused(run("eval", self.write("u.ddelm", content)), fragment)

    def test_an_unknown_optional_section_is_skipped(self):
        sections = {"next": b"anything", **stored_format.sections_of(FIXTURE.read_bytes())}
        path = self.write("u.ddelm", stored_format.file_of(sections))
        at = self.write_points([(1.5, 0.5)])
        self.assertEqual(self.evaluate(path, "--at", at), self.evaluate(FIXTURE, "--at", at))


class Replacement(harness.TestCase):
    def assert_untouched(self, names):
        self.assertEqual({path.name: path.read_bytes() for path in self.folder.iterdir()},
                         dict.fromkeys(names, b"old"))

    def test_a_write_that_runs_out_of_room_leaves_the_old_file(self):
        names = [f"u.{kind}" for kind in ["ddelm", "vtu", "csv", "png", "pdf", "svg"]]
        result = run("eval", FIXTURE, *(f"-o{self.write(name, 'old')}" for name in names),
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)))
        self.assert_refused(result, *(f"{name}: cannot be written: File too large"
                                      for name in names), status=1)
        self.assert_untouched(names)

    def is_writing(self, process):
        try:
            return any(os.readlink(link).startswith(os.path.realpath(self.folder))
                       and link.stat().st_size > 0
                       for link in pathlib.Path(f"/proc/{process.pid}/fd").iterdir())
        except OSError:
            return False

    def kill_while_writing(self, path):
        """Runs the command in short steps, so that it stands still while we look."""
        with subprocess.Popen(harness.command("eval", FIXTURE, "-o", path)) as process:
            while process.poll() is None and not self.is_writing(process):
                process.send_signal(signal.SIGCONT)
                time.sleep(0.002)
                process.send_signal(signal.SIGSTOP)
                if process.returncode is None:
                    os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
            process.kill()
        return process.returncode == -signal.SIGKILL

    def test_a_kill_during_a_write_leaves_the_old_file(self):
        # On a busy machine, one step may take in the whole write.
        self.assertTrue(any(self.kill_while_writing(self.write("u.vtu", "old")) for _ in range(20)))
        self.assertEqual((self.folder / "u.vtu").read_bytes(), b"old")
