"""Problems whose data hide from samples, or whose figures mislead. Status 0 must mean that the
accuracy was met, and each figure must be as good as its uncertainty says."""
import importlib.util
import json
import subprocess
import sys
import unittest

from harness import DDELM, EXAMPLES, TestCase, environment, run, solve

SQUARE = "domain: {rectangle: [[0, 0], [1, 1]]}\n"
LEFT_TO_RIGHT = "boundary: {left: {value: 0}, right: {value: 1}, default: {flux: 0}}\n"
# The warning that only the accuracy relative to u itself was met.
OLDER_MEASURE = "relative to u's variation"

SMALL_HEATER = SQUARE + """\
equation:
  source: if((0.298 < x < 0.302)*(0.698 < y < 0.702), 1e5, 0)
boundary: {default: {value: 0}}
probes: [[0.3, 0.7], [0.5, 0.5]]
"""
NARROW_FLUX = SQUARE + """\
boundary:
  top: {flux: "if(0.310 < x < 0.312, 500, 0)"}
  bottom: {value: 0}
  default: {flux: 0}
"""
PAD = """\
domain: {box: [[0, 0, 0], [0.1, 0.1, 0.01]]}
equation: {diffusion: 200}
boundary:
  zmax:
    flux: 1e6*(0.031 < x < 0.032)*(0.061 < y < 0.062)
  zmin: {transfer: 100, ambient: 25}
  default: {flux: 0}
solver: {accuracy: 1e-3}
"""
RAMP = SQUARE + LEFT_TO_RIGHT + """\
define: {w: 0.003, T: 0.3 + w*log(10)/9 + (0.7 - w)/10}
equation:
  diffusion: 1 + 9*min(1, max(0, (x - 0.3)/w))
probes: [[0.3, 0.5]]
exact: >
  if(x < 0.3, x,
  if(x < 0.3 + w, 0.3 + w*log(1 + 9*(x - 0.3)/w)/9, 0.3 + w*log(10)/9 + (x - 0.3 - w)/10)) / T
"""
OUTLET = SQUARE + """\
equation: {diffusion: 1e-3, convection: [1, 0]}
boundary: {left: {value: 300}, right: {value: 320}, default: {flux: 0}}
probes: [[0.5, 0.5]]
exact: 300 + 20*exp(1000*(x - 1))
solver: {accuracy: 1e-2}
"""
DEGENERATE = SQUARE + LEFT_TO_RIGHT + """\
equation: {diffusion: sqrt(x + 1e-12)}
exact: sqrt(x)
solver: {accuracy: 1e-2}
"""
STIFF_TRANSFER = SQUARE + """\
equation: {source: 1}
boundary: {right: {transfer: 1e12, ambient: 300}, default: {flux: 0}}
"""
CHECKERBOARD = LEFT_TO_RIGHT + """\
domain:
  rectangle: [[-1, -1], [1, 1]]
  regions:
    a: {rectangle: [[0, 0], [1, 1]]}
    b: {rectangle: [[-1, -1], [0, 0]]}
materials: {a: {diffusion: 1e4}, b: {diffusion: 1e4}}
probes: [[0.5, 0.5], [-0.5, 0.5]]
solver: {accuracy: 1e-2}
"""
HOT_SIDE = SQUARE + """\
boundary: {top: {value: 100}, default: {value: 0}}
solver: {accuracy: 1e-6}
"""
KELVIN = """\
define: {T0: 293.15}
domain: {rectangle: [[0, 0], [1, 1]], holes: [{rectangle: [[0.4, 0.4], [0.6, 0.6]]}]}
boundary: {hole1: {value: T0 + 1}, default: {value: T0}}
solver: {accuracy: 1e-4}
"""
# One watt in a copper plane of 35 micrometres.
BOARD = """\
define: {mm: 1e-3}
domain:
  box: [[0, 0, 0], [50*mm, 50*mm, 1.635*mm]]
  regions:
    cu: {box: [[0, 0, 1.6*mm], [50*mm, 50*mm, 1.635*mm]]}
    part: {box: [[20*mm, 20*mm, 1.6*mm], [30*mm, 30*mm, 1.635*mm]]}
equation: {diffusion: 0.3}
materials: {cu: {diffusion: 390}, part: {diffusion: 390, source: 1/(3.5*mm^3)}}
boundary: {default: {transfer: 10, ambient: 25}}
solver: {accuracy: 1e-3}
"""


class Trust(TestCase):
    def solve(self, text):
        return solve(self.write("problem.yaml", text))

    def attempt(self, text, *args):
        """The status and report of a solve that may give up."""
        result = run("solve", self.write("problem.yaml", text), *args, "--json", timeout=400)
        self.assertIn(result.returncode, (0, 3), result.stderr)
        return result.returncode, json.loads(result.stdout)

    def assert_close(self, got, wanted, tolerance):
        self.assertAlmostEqual(got, wanted, delta=tolerance * abs(wanted))


class HiddenData(Trust):
    def test_small_heater(self):
        report = self.solve(SMALL_HEATER)
        for probe, wanted in zip(report["probes"], (1.44829147, 0.166290816), strict=True):
            self.assert_close(probe["u"], wanted, 1e-6)
        self.assert_close(report["balance"]["source"], 1.6, 1e-6)

    def test_narrow_flux(self):
        self.assert_close(self.solve(NARROW_FLUX)["boundary_flux"]["bottom"], -1, 1e-6)

    def test_pad(self):
        self.assert_close(self.solve(PAD)["boundary_flux"]["zmin"], -1, 1e-3)

    def test_ramp(self):
        self.assertLessEqual(self.solve(RAMP)["error"]["l2"], 3e-8)


class Levels(Trust):
    def test_outlet(self):
        report = self.solve(OUTLET)
        self.assertLessEqual(report["error"]["l2"], 3e-2)
        self.assertLessEqual(report["variation"]["error"], 3e-2)

    def test_kelvin(self):
        self.assert_close(self.solve(KELVIN)["boundary_flux"]["hole1"], 4.13449, 1e-3)


class Balance(Trust):
    def test_stiff_transfer(self):
        self.assert_close(self.solve(STIFF_TRANSFER)["boundary_flux"]["right"], -1, 1e-6)

    def test_lost_heat_raises_the_estimate_of_given_sizes(self):
        _, report = self.attempt(BOARD, "--neurons", 200, "--method", "direct")
        self.assert_close(report["balance"]["source"], 1, 1e-9)
        lost = abs(1 + sum(report["boundary_flux"].values()))
        self.assertAlmostEqual(abs(report["balance"]["imbalance"]), lost, delta=1e-6)
        self.assertGreaterEqual(report["estimate"], lost / 10)


class Singularities(Trust):
    def test_degenerate(self):
        status, report = self.attempt(DEGENERATE)
        self.assertLessEqual(report["error"]["l2"], 10 * report["estimate"] if status else 3e-2)

    def test_checkerboard(self):
        # By duality, it conducts as the geometric mean of its two materials does.
        _, report = self.attempt(CHECKERBOARD)
        self.assertAlmostEqual(report["boundary_flux"]["right"], 100,
                               delta=3 * report["uncertainty"]["boundary_flux"]["right"])

    def test_hot_side(self):
        report = self.solve(HOT_SIDE)
        self.assertAlmostEqual(report["minimum"]["u"], 0, delta=0.01)
        self.assertAlmostEqual(report["maximum"]["u"], 100, delta=0.01)
        self.assertIsNone(report["uncertainty"]["boundary_flux"]["top"])
        self.assertIsNotNone(report["uncertainty"]["boundary_flux"]["bottom"])


class Work(Trust):
    """Trust must not be bought with work. The bounds are about three times what is needed."""

    def assert_work(self, path, flops, traffic):
        report = solve(path)
        self.assertFalse([text for text in report["warnings"] if OLDER_MEASURE in text])
        self.assertLessEqual(report["work"]["qr_flops"], flops)
        self.assertLessEqual(report["iterations"] * report["work"]["iteration_bytes"], traffic)

    def test_examples(self):
        for name, flops, traffic in [("sinexp", 2e8, 1.5e7), ("lshape", 4e9, 5e8),
                                     ("floor", 2e10, 5e9), ("cube", 5e10, 2.5e9)]:
            with self.subTest(name):
                self.assert_work(EXAMPLES / f"{name}.yaml", flops, traffic)

    def test_small_heater(self):
        self.assert_work(self.write("heater.yaml", SMALL_HEATER), 3e10, 3e9)

    def test_ramp(self):
        self.assert_work(self.write("ramp.yaml", RAMP), 1e10, 1e9)


@unittest.skipUnless(importlib.util.find_spec("numpy"), "NumPy is not installed")
class Trial(TestCase):
    """A seeded part of bench/accuracy.py, with a limit of time that no run should come near."""

    def trial(self, *args):
        runs = self.folder / "runs.json"
        words = [sys.executable, "-B", EXAMPLES.parent / "bench" / "accuracy.py", *args,
                 "--count", 1, "--max-seconds", 120, "--json", runs]
        done = subprocess.run(list(map(str, words)), env=environment({"DDELM": DDELM}),
                              stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8",
                              timeout=600)
        self.assertEqual(done.stderr, "")
        return done, json.loads(runs.read_text())

    def test_plane_families_meet_the_targets(self):
        families = ("heater pair spot pad electrode lid ramp jump film kink degenerate-2 pole "
                    "transfer outlet duct crossflow kellogg notch motz offset").split()
        done, runs = self.trial(*families, "--accuracy", 1e-3, "--accuracy", 1e-5)
        self.assertEqual(len(runs), 2 * len(families))
        self.assertEqual(done.returncode, 0, done.stdout)

    def test_joined_elements_meet_the_accuracy(self):
        done, runs = self.trial("kink", "transfer", "crossflow", "motz", "--meshed",
                                "--accuracy", 1e-3)
        self.assertEqual([each["status"] for each in runs], [0] * 4, done.stdout)
        self.assertLessEqual(max(each["error"] for each in runs), 3e-3, done.stdout)

    def test_solids_meet_the_accuracy(self):
        # They are too few for shares.
        done, runs = self.trial("heater3d", "pad3d", "jump3d", "outlet3d", "--accuracy", 1e-2)
        self.assertEqual([each["status"] for each in runs], [0] * 4, done.stdout)
        self.assertLessEqual(max(each["error"] for each in runs), 3e-2, done.stdout)
