"""Problem files and point lists, as people and their programs save them."""
import codecs
import csv
import json
import math

import harness
from harness import report_of, run

PROBLEM = """\
title: Wärme – 20 °C
define:
  a: 1
  b: 2*a
domain:
  rectangle: [[0, 0], [b, 1]]
boundary:
  default:
    value: x + 2*y
solver:
  subdomains: 2×1
  neurons: 64
  points: 10
"""


def saved_forms(text):
    windows = text.replace("\n", "\r\n")
    yield "bom", windows.encode("utf-8-sig")
    yield "windows-1252", windows.encode("cp1252")
    yield "old mac", text.replace("\n", "\r").encode()
    yield "dos end mark", windows.encode() + b"\x1a"
    for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        yield encoding, ("\ufeff" + windows).encode(encoding)
    yield "markdown", f"```yaml\n{text}```\n".encode()
    yield "title row", ("Case 3, for Anna\n\n" + text).encode()
    yield "no-break spaces", text.replace("  ", "\xa0\xa0").replace(": ", ":\xa0").encode()
    yield "utf-16 without a mark", text.encode("utf-16-le")


class ProblemFile(harness.TestCase):
    def check(self, text, *args):
        return report_of("check", self.write("p.yaml", text), *args)

    def test_check_says_what_was_understood(self):
        report = self.check(PROBLEM)
        self.assertEqual(report["title"], "Wärme – 20 °C")
        self.assertEqual(report["domain"]["rectangle"], [[0, 0], [2, 1]])
        self.assertEqual(report["equation"], {"type": "second-order", "diffusion": "1",
                                              "convection": ["0", "0"], "reaction": "0",
                                              "source": "0"})
        self.assertEqual(report["boundary"], {side: {"value": "x + 2*y"}
                                              for side in ("left", "right", "bottom", "top")})
        self.assertEqual(report["sizes"], {"subdomains": [2, 1], "neurons": 64, "points": 10})
        self.assertEqual(report["neurons"], 128)

    def test_every_encoding_gives_the_same_problem(self):
        expected = self.check(PROBLEM)
        for name, content in saved_forms(PROBLEM):
            with self.subTest(name):
                self.assertEqual(self.check(content), expected)

    def test_json_is_a_problem_file(self):
        problem = {"domain": {"rectangle": [[0, 0], [1e-05, 1e-05]]}, "title": "é 🔥 \\ud83d",
                   "boundary": {"default": {"value": 0}}, "solver": {"no_overlap": True}}
        report = self.check("// a note\n" + json.dumps(problem, indent="\t"))
        self.assertEqual(report["domain"]["rectangle"], problem["domain"]["rectangle"])
        self.assertEqual(report["title"], problem["title"])

    def test_signs_from_a_paper_are_understood(self):
        text = PROBLEM.replace("[[0, 0], [b, 1]]", "[[−π, – 2.5e−1], [2∗𝜋, 1e–1–1e-2]]")
        report = self.check(text + "  tolerance: 1e−9\n  method: ' NN '\n")
        self.assertEqual(report["domain"]["rectangle"],
                         [[-math.pi, -0.25], [2 * math.pi, 1e-1 - 1e-2]])
        self.assertEqual((report["tolerance"], report["method"]), (1e-9, "nn"))

    def test_a_word_processors_dashes_and_quotes_are_undone(self):
        rest = """
domain:
  polygon:
    – [0, 0]
    – [1, 0]
    – [0, “max(1, 2)”]
boundary: {default: {value: “atan2(y, x + 1)” }}"""
        for written, title in [("“a: b”", "a: b"), ("“a” or “b”", "“a” or “b”"),
                               ('"a, “b”, c"', "a, “b”, c")]:
            report = self.check(f"title: {written}{rest}")
            self.assertEqual(report["title"], title)
            self.assertEqual(report["domain"]["polygon"], [[0, 0], [1, 0], [0, 2]])
            self.assertEqual(report["boundary"]["side1"], {"value": "atan2(y, x + 1)"})

    def test_an_ambiguous_form_is_named_with_its_fix(self):
        for old, new, fragments in [
            ("  a: 1", "\ta: 1", [":3:1: ", "tab", "indent with spaces"]),
            ("  b: 2*a", "  a: 2", [":4:3: ", "already given on line 3", "remove one"]),
            ("[0, 0]", "(0, 0)", ["a point is written [x, y]"]),
            ("title:", "source = 1\ntitle:", [":2:6: ", "the line above"]),
            ("2*y", "2y", [":9:17: ", "2*y"]),
            ("\n    value: x + 2*y", " {value: atan2(y, x)}", [":8:27: ", "comma", "in quotes"]),
        ]:
            with self.subTest(new):
                path = self.write("p.yaml", PROBLEM.replace(old, new))
                self.assert_refused(run("check", path), *fragments)

    def test_check_describes_shapes_materials_and_sides(self):
        name = 'co"re.\\ <1>'
        shapes = {"box": [[0, 0, 0], [2, 2, 2]], "holes": [{"box": [[1, 1, 1], [2, 2, 2]]}],
                  "regions": {name: {"box": [[0, 0, 0], [1, 1, 1]]}}}
        text = json.dumps({"domain": shapes, "materials": {name: {"diffusion": 5}},
                           "boundary": {"hole1": {"transfer": 2}, "default": {"flux": "nz"}}})
        report = self.check(text)
        self.assertEqual(report["domain"], {**shapes, "dimension": 3, "measure": 7})
        self.assertEqual(report["materials"][name]["diffusion"], "5")
        self.assertEqual(report["boundary"]["hole1"], {"transfer": "2"})
        self.assertEqual(report["boundary"]["zmax"], {"flux": "nz"})
        self.assertIsNone(report["sizes"]["subdomains"])
        shown = run("check", self.folder / "p.yaml").stdout
        self.assertIn("less hole1: box [1, 2] x [1, 2] x [1, 2]", shown)
        self.assertRegex(shown, rf"subdomains +{report['subdomains']}\b")

    def test_a_problem_may_come_through_a_pipe(self):
        with open(self.write("p.yaml", PROBLEM)) as stream:
            self.assertEqual(report_of("check", "/dev/stdin", stdin=stream)["neurons"], 128)

    def test_the_last_set_wins_and_reaches_later_definitions(self):
        report = self.check(PROBLEM, "--set", "a=7", "--set=a = sqrt(9)/2")
        self.assertEqual(report["domain"]["rectangle"][1], [3, 1])

    def test_a_bad_set_is_refused(self):
        path = self.write("p.yaml", PROBLEM)
        for override, fragment in [("A=1", "did you mean 'a'?"), ("kappa=1", "a or b"),
                                   ("a", "NAME=VALUE"), ("a=1+", "--set a=1+: "),
                                   ("a=", "--set a=: ")]:
            with self.subTest(override):
                self.assert_refused(run("check", path, "--set", override), fragment)

    def test_a_mistake_is_one_line_with_its_place(self):
        path = self.write("p.yaml", PROBLEM.replace("2*y", "sine(y)").replace("\n", "\r\n"))
        for command in ("check", "solve"):
            result = run(command, path, "--json")
            self.assert_refused(result)
            self.assertRegex(result.stderr, r"\A.*p\.yaml:9:16: .*'sine'.*\n\Z")

    def test_what_is_no_problem_file_is_refused(self):
        for path, fragment in [
            (self.folder / "none.yaml", "no such file"),
            (self.folder, "is a folder"),
            (self.write("empty.yaml", ""), "is empty"),
            (self.write("sheet.xlsx", b"PK\x03\x04\x14\0\0\0"), "not a text file"),
            (self.write("cut.yaml", codecs.BOM_UTF8 + b"\ntitle: \xe4 a"), ":2:8: byte 0xE4"),
            (self.write("large.yaml", b"#" * (17 << 20)), "16 MiB"),
        ]:
            with self.subTest(path.name):
                self.assert_refused(run("check", path), path, fragment)

    def test_control_characters_never_reach_the_terminal(self):
        shown = run("check", self.write("p.yaml", PROBLEM.replace("Wärme – 20 °C", r'"\e[2J"')))
        refused = run("check", self.write("p.yaml", PROBLEM + r'  seed: "\e[2J"'))
        self.assertIn("?[2J", shown.stdout)
        self.assertIn("?[2J", refused.stderr)

    def test_a_long_formula_is_cut_only_for_people(self):
        formula = " + ".join(f"sin({i}*x)" for i in range(300))
        path = self.write("p.yaml", PROBLEM.replace("x + 2*y", formula))
        self.assertLessEqual(max(map(len, run("check", path).stdout.splitlines())), 100)
        self.assertEqual(report_of("check", path)["boundary"]["top"]["value"], formula)


class PointList(harness.TestCase):
    def sample(self, points):
        self.output = self.folder / "u.csv"
        return run("solve", self.write("p.yaml", PROBLEM), "--at", self.write("at.csv", points),
                   "-o", self.output)

    def test_values_come_in_the_order_of_the_points(self):
        result = self.sample("Fühler\r\n\r\nName;Y;X\r\nA;0,1;1,7\r\nB;1;0\r\n".encode("utf-16"))
        self.assertEqual(result.returncode, 0, result.stderr)
        with open(self.output, newline="") as stream:
            header, *rows = csv.reader(stream)
        self.assertEqual(header, ["x", "y", "u", "u_x", "u_y"])
        self.assertEqual([row[:2] for row in rows], [["1.7", "0.10000000000000001"], ["0", "1"]])
        for row, expected in zip(rows, [(1.9, 1, 2), (2, 1, 2)]):
            for value, exact in zip(row[2:], expected):
                self.assertAlmostEqual(float(value), exact, delta=1e-7)

    def test_a_bad_point_is_refused_with_its_line(self):
        self.assert_refused(self.sample("x,y\n1,1\n2.5,1\n"), "at.csv:3:1: ", "outside")
        self.assert_refused(self.sample("x,y\n1,one\n"), "at.csv:2:3: ", "'one'")
        self.assertFalse(self.output.exists())
