"""Problems as an engineer types them, in kelvin and millimetres, against closed forms."""
import math

from harness import TestCase, solve

ROOM = 293.15


class Workshop(TestCase):
    def solve(self, text, *args):
        return solve(self.write("problem.yaml", text), *args)

    def assert_figure(self, got, uncertainty, wanted, tolerance):
        """It is right, its uncertainty covers its error, and that is small enough to be of use."""
        self.assertAlmostEqual(got, wanted, delta=min(tolerance, 3 * uncertainty))
        self.assertLessEqual(uncertainty, 3 * tolerance)

    def assert_probe(self, report, index, wanted, tolerance):
        self.assert_figure(report["probes"][index]["u"], report["uncertainty"]["probes"][index],
                           wanted, tolerance)

    def assert_flux(self, report, side, wanted, tolerance):
        self.assert_figure(report["boundary_flux"][side],
                           report["uncertainty"]["boundary_flux"][side], wanted,
                           tolerance * abs(wanted))

    def test_a_fin_whose_faces_lose_heat(self):
        report = self.solve("""
define: {k: 0.2, c: 2 * 25e-6 / 1.5}
domain: {rectangle: [[0, 0], [120, 40]]}
equation: {diffusion: k, reaction: c, source: c * 293.15}
boundary: {left: {value: 295.15}, default: {flux: 0}}
probes: [[120, 13]]
""")
        m = math.sqrt(2 * 25e-6 / 1.5 / 0.2)
        self.assert_probe(report, 0, ROOM + 2 / math.cosh(120 * m), 1e-8)
        self.assert_flux(report, "left", 0.2 * 40 * 2 * m * math.tanh(120 * m), 1e-8)
        self.assertAlmostEqual(report["balance"]["source"] / (2 * 25e-6 / 1.5 * ROOM * 4800), 1, 12)

    def test_a_wire_in_a_cooled_rod(self):
        text = """
domain: {disk: {center: [30, 30], radius: 25}}
equation:
  diffusion: 0.015
  source: if(hypot(x - 30, y - 30) <= 0.05, 0.02 / (pi * 0.05^2), 0)
boundary: {rim: {transfer: 80e-6, ambient: 293.15}}
probes: [[30, 30], [40, 30]]
"""
        rim, slope = ROOM + 0.02 / (2 * math.pi * 25 * 80e-6), 0.02 / (2 * math.pi * 0.015)
        report = self.solve(text, "--accuracy", 1e-6)
        self.assert_probe(report, 0, rim + slope * (math.log(25 / 0.05) + 0.5), 1e-3)
        self.assert_probe(report, 1, rim + slope * math.log(2.5), 1e-6)
        self.assert_flux(report, "rim", -0.02, 1e-7)
        # No point meets the wire, and still none of its heat is lost.
        coarse = self.solve(text, "--size", 10)
        self.assertAlmostEqual(coarse["boundary_flux"]["rim"], -0.02, delta=2e-5)
        self.assertGreater(coarse["variation"]["estimate"], 1e-3)

    def test_a_wall_with_a_film_of_glue(self):
        report = self.solve("""
domain: {rectangle: [[0, 0], [262.5, 1000]]}
equation:
  diffusion: 1e-3 * if(x < 12.5, 0.25, if(x < 12.55, 0.02, if(x < 112.5, 0.035, 1.7)))
boundary:
  left: {transfer: 7.7e-6, ambient: 293.15}
  right: {transfer: 25e-6, ambient: 263.15}
  default: {flux: 0}
probes: [[0, 500]]
""")
        layers = 12.5 / 0.25 + 0.05 / 0.02 + 99.95 / 0.035 + 150 / 1.7
        flow = 30 / (1 / 7.7e-6 + 1e3 * layers + 1 / 25e-6)
        self.assert_probe(report, 0, ROOM - flow / 7.7e-6, 1e-7)
        self.assert_flux(report, "right", -1000 * flow, 1e-8)

    def test_a_chip_on_a_spreader(self):
        report = self.solve("""
domain: {box: [[0, 0, 0], [40, 40, 5]]}
equation: {diffusion: 0.39}
boundary:
  zmax: {flux: "5/16 * (abs(x - 20) < 2) * (abs(y - 20) < 2)"}
  zmin: {transfer: 2e-3, ambient: 293.15}
  default: {flux: 0}
probes: [[20, 20, 2.5]]
solver: {accuracy: 1e-3}
""")

        def share(n):
            return 0.1 if n == 0 else 2 * math.sin(n * math.pi / 10) / (n * math.pi)

        def rise(n, m):
            q, biot = math.pi / 20 * math.hypot(n, m), 2e-3 / 0.39
            if q == 0:
                return 1 / 2e-3 + 2.5 / 0.39
            return ((q * math.cosh(2.5 * q) + biot * math.sinh(2.5 * q))
                    / (0.39 * q * (q * math.sinh(5 * q) + biot * math.cosh(5 * q))))

        wanted = ROOM + 5 / 16 * sum(share(n) * share(m) * rise(n, m)
                                     for n in range(60) for m in range(60))
        self.assert_probe(report, 0, wanted, 1e-3)
        self.assert_flux(report, "zmin", -5, 1e-4)

    def test_a_supported_plate_with_a_notch_is_not_two_membranes(self):
        """Two Poisson problems in turn deflect 0.017 there, with a kink at the corner."""
        text = """
domain: {polygon: [[0, 0], [1, 0], [1, 1], [-1, 1], [-1, -1], [0, -1]]}
equation: {type: biharmonic, source: 1}
boundary: {default: {value: 0, laplacian: 0}}
probes: [[-0.4, 0.4]]
"""
        found = [self.solve(text, "--accuracy", 0.02, "--method", method)["probes"][0]["u"]
                 for method in ("nn", "direct")]
        self.assertTrue(0.008 < found[0] < 0.011, found)
        self.assertAlmostEqual(found[0] / found[1], 1, delta=0.04)
        self.assertGreater(self.solve(text, "--size", 0.25)["variation"]["estimate"], 0.05)
