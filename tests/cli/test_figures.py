"""Figures at singular points, and requests that do not mean what they seem to."""
import json
import math
import subprocess

from harness import DDELM, EXAMPLES, TestCase, environment, output_of, run, solve

SQUARE = "domain: {rectangle: [[0, 0], [1, 1]]}\n"
CUBE = "domain: {box: [[0, 0, 0], [1, 1, 1]]}\n"
# side2 and side3 meet at the re-entrant corner.
LSHAPE = "domain: {polygon: [[-1, -1], [0, -1], [0, 0], [1, 0], [1, 1], [-1, 1]]}\n"
FEW = ("--subdomains", 3, "--neurons", 100)


class Figures(TestCase):
    def solve(self, domain, boundary, *options, equation="{}", probes=None, **kw):
        text = f"{domain}equation: {equation}\nboundary: {boundary}\n"
        return solve(self.write("p.yaml", text + (f"probes: {probes}\n" if probes else "")),
                     *options, **kw)


class Extremes(Figures):
    def assert_range(self, report, lowest, highest):
        for name, wanted in (("minimum", lowest), ("maximum", highest)):
            self.assertAlmostEqual(report[name]["u"], wanted, delta=1e-9 * (highest - lowest))

    def test_an_overshoot_at_a_jump_is_not_an_extreme(self):
        for domain, side, options in ((SQUARE, "top", ("--accuracy", 1e-4)), (SQUARE, "top", FEW),
                                      (CUBE, "zmax", FEW), (LSHAPE, "side2", ("--size", 0.5))):
            for source, cold, hot in (("0", 0, 100), ("10", 0, 100), ("sin(7*x)/1e5", 293, 293.01)):
                with self.subTest(domain=domain, options=options, source=source):
                    boundary = f"{{{side}: {{value: {hot}}}, default: {{value: {cold}}}}}"
                    report = self.solve(domain, boundary, *options,
                                        equation=f"{{source: {source}}}")
                    self.assert_range(report, cold, hot)
                    self.assertLess(report["uncertainty"]["maximum"], 1e-2 * (hot - cold))

    def test_ranks_search_alike(self):
        report = self.solve(SQUARE, "{top: {value: 1 + x}, default: {value: 0}}", *FEW,
                            equation="{source: x}", ranks=2)
        self.assert_range(report, 0, 2)

    def test_a_stiff_transfer_stays_between_its_ambients(self):
        report = self.solve(SQUARE, "{top: {transfer: 1e9, ambient: 1}, default: {transfer: 1e9}}",
                            *FEW)
        self.assert_range(report, 0, 1)

    def test_on_a_side_u_is_its_datum(self):
        report = self.solve(SQUARE, "{top: {value: 'if(x > 0, 1 - abs(x - 0.3), 5)'}, "
                                    "default: {value: 0}}", *FEW)
        self.assert_range(report, 0, 1)
        self.assertLess(math.dist(report["maximum"]["at"], [0.3, 1]), 1e-9)

    def test_a_peak_below_the_overshoot_is_found(self):
        for options in (("--accuracy", 1e-5), ("--subdomains", 8)):
            report = self.solve(SQUARE, "{top: {value: 100}, default: {value: 0}}", *options,
                                equation="{source: 700}", probes=[[0.5, 0.91]])
            self.assertGreater(report["probes"][0]["u"], 100.5)
            self.assertTrue(0 <= report["maximum"]["u"] - report["probes"][0]["u"] < 0.5)

    def test_a_peak_in_a_thin_layer_beside_a_side_is_found(self):
        report = self.solve(SQUARE, "{left: {value: 0}, right: {value: 0.499}, default: {flux: 0}}",
                            equation="{source: 1}")
        self.assert_range(report, 0, 0.999 ** 2 / 2)

    def test_a_peak_at_a_singular_point_is_found(self):
        for boundary, source, peak in (
                ("{top: {flux: 'if(abs(x - 0.5) < 0.01, 50, 0)'}, default: {value: 0}}", 0,
                 [0.5, 1]),
                ("{top: {flux: 'if(x < 0.01, 50, 0)'}, left: {flux: 0}, default: {value: 0}}", 0,
                 [0, 1]),
                ("{default: {value: 0}}", "1e6 * exp(-((x - 0.5)^2 + (y - 0.5)^2) / 1e-6)",
                 [0.5, 0.5])):
            coarse, fine = (self.solve(SQUARE, boundary, "--accuracy", accuracy,
                                       equation=f"{{source: '{source}'}}", probes=[peak])
                            for accuracy in (1e-3, 1e-6))
            self.assertAlmostEqual(coarse["maximum"]["u"] / fine["probes"][0]["u"], 1, delta=3e-3)

    def test_the_dip_in_a_clamped_plates_corner_is_not_denied(self):
        fine, coarse = (solve(EXAMPLES / "clamped.yaml", "--accuracy", accuracy)
                        for accuracy in (1e-8, 1e-3))
        self.assertLess(fine["minimum"]["u"], -1e-10)
        self.assertAlmostEqual(coarse["minimum"]["u"], fine["minimum"]["u"],
                               delta=10 * coarse["uncertainty"]["minimum"])

    def test_a_pole_of_the_values_is_unbounded(self):
        report = self.solve(SQUARE, "{default: {value: '-log(hypot(x, y))'}}", *FEW)
        self.assertIsNone(report["uncertainty"]["maximum"])
        self.assertAlmostEqual(report["minimum"]["u"], -math.log(2) / 2, delta=1e-12)


class Unbounded(Figures):
    def test_fluxes(self):
        for domain, boundary, sides in (
                (SQUARE, "{top: {value: 100}, default: {value: 0}}", "left right top"),
                (SQUARE, "{top: {value: 1e6 + x}, default: {value: 1e6}}", "right top"),
                (SQUARE, "{default: {value: 'if(ny > 0.5, 1, 0)'}}", "left right top"),
                (SQUARE, "{default: {value: 'atan2(y, x)'}}", "left bottom"),
                (SQUARE, "{top: {value: 'sqrt(x * (1 - x))'}, default: {value: 0}}", ""),
                (SQUARE, "{top: {value: 'if(abs(x - 0.5) < 1/6, 1, 0)'}, default: {value: 0}}", ""),
                (SQUARE, "{top: {value: 1}, bottom: {value: 0}, default: {flux: 0}}", ""),
                (CUBE, "{zmax: {value: 1}, default: {value: 0}}", "xmin xmax ymin ymax zmax"),
                (CUBE, "{zmax: {value: sin(3*pi*x)}, default: {value: 0}}", "ymin ymax zmax")):
            with self.subTest(boundary=boundary):
                report = self.solve(domain, boundary, *FEW)
                self.assertEqual({side for side, uncertainty
                                  in report["uncertainty"]["boundary_flux"].items()
                                  if uncertainty is None}, set(sides.split()))
                self.assertTrue(all(map(math.isfinite, report["boundary_flux"].values())))
                self.assertEqual(any("conflicting" in text for text in report["warnings"]),
                                 bool(sides))

    def test_gradients(self):
        notched = CUBE.replace("}", ", holes: [{box: [[0.5, 0.5, 0], [1, 1, 1]]}]}")
        for domain, boundary, source, singular, regular in (
                (SQUARE, "{top: {value: 'if(x < 0.4, 1, 0)'}, default: {value: 0}}", 0,
                 [[0, 1], [0.4, 1]], [[1, 1], [0.5, 1], [0.01, 0.99]]),
                (LSHAPE, "{default: {value: 0}}", 1, [[0, 0]], [[1, 1], [0.5, 0], [-0.5, 0.5]]),
                (LSHAPE, "{default: {value: x + 2*y}}", 0, [], [[0, 0]]),
                (CUBE, "{zmax: {value: 1}, default: {value: 0}}", 0,
                 [[0, 0.4, 1], [1, 1, 1]], [[0, 0.4, 0], [0.4, 0.4, 1]]),
                (f"domain: {{mesh: '{EXAMPLES / 'cylinder.geo'}'}}\n",
                 "{lid: {value: 1}, default: {value: 0}}", 0, [[0.6, 0.8, 1]], [[0.6, 0.8, 0]]),
                (notched, "{default: {value: 0}}", 1, [[0.5, 0.5, 0.4]], [[0, 0, 0.4]])):
            with self.subTest(domain=domain, boundary=boundary):
                report = self.solve(domain, boundary, "--size", 0.5, "--neurons", 144,
                                    equation=f"{{source: {source}}}", probes=singular + regular)
                self.assertEqual([each is None for each in report["uncertainty"]["gradients"]],
                                 [True] * len(singular) + [False] * len(regular))
                self.assertNotIn(None, report["uncertainty"]["probes"])

    def test_the_text(self):
        path = self.write("p.yaml", SQUARE + "boundary: {top: {value: 100}, default: {value: 0}}")
        text = run("solve", path, *FEW).stdout
        for line in (r"unbounded through top\n", r"\d ± \S+ through bottom\n", r"maximum +100 at"):
            self.assertRegex(text, line)


class Warnings(Figures):
    def test_plates_that_are_not_simply_supported(self):
        def polygon(count):
            turns = [2 * math.pi * i / count for i in range(count)]
            return f"domain: {{polygon: {[[math.cos(t), math.sin(t)] for t in turns]}}}\n"
        disk = "domain: {disk: {center: [0, 0], radius: 1}}\n"
        for domain, condition, fragment in (
                (disk, "laplacian: 0", "'rim' is curved"), (polygon(16), "laplacian: 0", "polygon"),
                (LSHAPE, "laplacian: 0", "re-entrant corner (0, 0)"), (disk, "slope: 0", None),
                (disk, "laplacian: 1", None), (polygon(6), "laplacian: 0", None)):
            with self.subTest(domain=domain, condition=condition):
                report = self.solve(domain, f"{{default: {{value: 0, {condition}}}}}", "--size", 1,
                                    equation="{type: biharmonic, source: 1}")
                self.assertEqual([fragment in text for text in report["warnings"]
                                  if "laplacian" in text], [True] if fragment else [])

    def test_max_seconds_with_given_sizes(self):
        for sizes, count in ((FEW, 1), ((), 0)):
            result = run("solve", EXAMPLES / "sinexp.yaml", *sizes, "--max-seconds", 100)
            self.assertEqual((result.returncode, result.stderr.count("--max-seconds")), (0, count))


class Memory(TestCase):
    """Of a limit on its data, the solver keeps 640 MB for OpenBLAS."""

    def setUp(self):
        super().setUp()
        self.path = self.write("p.yaml", CUBE + "equation: {diffusion: 1 + x*y*z, source: "
                               "manufactured}\nexact: x*x + y*z\n"
                               "boundary: {default: {value: manufactured}}\nsolver: {fit: rows}\n")

    def limited(self, megabytes, command, path):
        return ["env", "OPENBLAS_NUM_THREADS=1", "STARPU_NCPU=1", "prlimit",
                f"--data={megabytes}000000", DDELM, command, path, "--json"]

    def test_fewer_subdomains_are_taken_first(self):
        usual, fitted = (json.loads(output_of(*self.limited(megabytes, "check", self.path)))
                         for megabytes in (4000, 800))
        self.assertLess(fitted["subdomains"], usual["subdomains"])
        self.assertEqual(fitted["sizes"]["neurons"], usual["sizes"]["neurons"])
        self.assertLess(fitted["memory_bytes"], 160e6)

    def test_an_energy_fit_stops_refining_where_the_memory_ends(self):
        done = subprocess.run([*self.limited(900, "solve", EXAMPLES / "fichera.yaml"), "--accuracy",
                               "1e-6"], capture_output=True, env=environment(), timeout=120)
        report = json.loads(done.stdout)
        self.assertEqual((done.returncode, report["fit"]), (3, "energy"))
        self.assertIn("memory", report["message"])
        self.assertAlmostEqual(report["probes"][0]["u"], 0.10942, delta=1e-4)

    def test_smaller_networks_are_taken_if_the_shapes_need_their_subdomains(self):
        holes = [{"rectangle": [[i + 0.3, j + 0.3], [i + 0.7, j + 0.7]]}
                 for i in range(12) for j in range(12)]
        path = self.write("holes.yaml", json.dumps({
            "domain": {"rectangle": [[0, 0], [12, 12]], "holes": holes},
            "equation": {"diffusion": "1 + x*y", "source": 1},
            "boundary": {"default": {"value": 0}}}))
        usual, fitted = (json.loads(output_of(*self.limited(megabytes, "check", path)))
                         for megabytes in (4000, 900))
        self.assertLess(fitted["sizes"]["neurons"], usual["sizes"]["neurons"])
        self.assertLess(fitted["memory_bytes"], 260e6)

    def test_all_ranks_follow_the_one_with_least(self):
        options = ["--accuracy", 1e-7, "--rank-weights", "1,15"]
        loose, tight = (self.limited(megabytes, "solve", self.path) + options
                        for megabytes in (8000, 900))
        report = json.loads(output_of("mpirun", "--oversubscribe", "-n", 1, *loose,
                                      ":", "-n", 1, *tight))
        self.assertLess(report["subdomains"], 64)
        self.assertLess(report["error"]["l2"], 3e-7)
