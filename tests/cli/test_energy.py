"""The energy fit: thin layers, singular edges and small patches in solids of boxes."""
import itertools
import math
import random

import meshio
import numpy

from harness import EXAMPLES, TestCase, report_of, run, solve

PARTS = EXAMPLES.parent / "bench" / "parts"
CUBE = "domain: {box: [[0, 0, 0], [1, 1, 1]]}\n"
MIXED = """
domain:
  box: [[0, 0, 0], [2, 1, 1]]
  holes: [{box: [[1, 0.5, 0.5], [2, 1, 1]]}]
equation: {diffusion: 2 + x*y + sin(z), reaction: 1 + x, source: manufactured}
boundary:
  xmin: {transfer: 3 + y, flux: manufactured}
  zmin: {flux: manufactured}
  default: {value: manufactured}
exact: 1/sqrt((x - 1.2)^2 + (y - 0.7)^2 + (z - 0.7)^2)
solver: {accuracy: 1e-4}
"""


def green_of_cube(point, source, terms=40):
    """With u = 0 all round. The point lies above the source."""
    total = 0
    for m, n in itertools.product(range(1, terms), repeat=2):
        a = math.pi * math.hypot(m, n)
        sines = math.prod(math.sin(k * math.pi * p[axis])
                          for axis, k in enumerate((m, n)) for p in (point, source))
        total += 4 * sines * math.sinh(a * source[2]) * math.sinh(a * (1 - point[2])) / (
            a * math.sinh(a))
    return total


class EnergyCase(TestCase):
    def solved(self, text, *options, **more):
        report = solve(self.write("problem.yaml", text), *options, **more)
        self.assertEqual(report["fit"], "energy")
        return report

    def assert_honest(self, report):
        error, estimate = report["variation"]["error"], report["variation"]["estimate"]
        self.assertLess(error, 1.5 * report["accuracy"])
        self.assertLess(abs(math.log(estimate / error)), math.log(5), (estimate, error))


class Parts(EnergyCase):
    """Their values are from finite elements on graded hexahedra."""

    def test_a_die_on_thermal_paste(self):
        report = solve(PARTS / "die.yaml", "--accuracy", 1e-3)
        self.assertAlmostEqual(report["maximum"]["u"], 47.11, delta=0.01)
        self.assertAlmostEqual(report["minimum"]["u"], 34.25, delta=0.01)
        self.assertAlmostEqual(report["boundary_flux"]["zmin"], -50, delta=1e-4)
        self.assertLess(report["subdomains"], 1200)
        self.assertEqual(report["warnings"], [])

    def test_a_board_with_a_copper_plane(self):
        report = solve(PARTS / "board.yaml", "--accuracy", 1e-3)
        self.assertAlmostEqual(report["maximum"]["u"], 59.33, delta=0.03)
        self.assertLess(report["subdomains"], 400)

    def test_a_roof_with_a_thin_bridge_in_the_plane(self):
        """ISO 10211, case 2."""
        report = self.solved("""
domain:
  rectangle: [[0, 0], [0.5, 0.0475]]
  regions:
    concrete: {rectangle: [[0, 0.0415], [0.5, 0.0475]]}
    wood: {rectangle: [[0, 0.0365], [0.015, 0.0415]]}
    aluminium:
      polygon: [[0, 0], [0.5, 0], [0.5, 0.0015], [0.0015, 0.0015], [0.0015, 0.035],
                [0.015, 0.035], [0.015, 0.0365], [0, 0.0365]]
equation: {diffusion: 0.029}
materials: {concrete: {diffusion: 1.15}, wood: {diffusion: 0.12}, aluminium: {diffusion: 230}}
boundary:
  top: {transfer: 1/0.06, ambient: 0}
  bottom: {transfer: 1/0.11, ambient: 20}
  default: {flux: 0}
probes: [[0, 0.0475], [0.5, 0.0475], [0.015, 0.0415], [0, 0], [0.5, 0]]
""")
        for probe, wanted in zip(report["probes"], (7.1, 0.8, 6.3, 16.8, 18.3)):
            self.assertAlmostEqual(probe["u"], wanted, delta=0.1)
        self.assertAlmostEqual(report["boundary_flux"]["bottom"], 9.5, delta=0.1)


class Estimates(EnergyCase):
    def test_a_foil_of_any_thickness(self):
        for thickness in (1e-2, 1e-5):
            self.assert_honest(self.solved(f"""
domain: {{box: [[0, 0, 0], [1, 1, {thickness}]]}}
equation: {{source: manufactured}}
boundary: {{xmin: {{value: manufactured}}, default: {{flux: manufactured}}}}
exact: cos(20*x) + sin(3*y)
""", "--accuracy", 1e-4))

    def test_a_singular_edge_is_graded_across_itself_only(self):
        counts = []
        for length in (1, 4):
            report = self.solved(f"""
domain: {{box: [[-1, 0, 0], [1, 1, {length}]]}}
boundary:
  ymin: {{transfer: 0, flux: manufactured}}
  zmin: {{flux: 0}}
  zmax: {{flux: 0}}
  default: {{value: manufactured}}
exact: hypot(x - 1, y)^0.5*cos(atan2(y, 1 - x)/2)
""", "--accuracy", 1e-5)
            self.assert_honest(report)
            counts.append(report["subdomains"])
        self.assertLess(max(counts), 500)

    def test_a_rough_stiffness_pollutes(self):
        """Its error is a wrong resistance, which no subdomain sees by itself."""
        for accuracy in (1e-2, 1e-4):
            variation = self.solved(CUBE + """
equation: {diffusion: 1/(1.1 + cos(50*x))}
boundary: {xmin: {value: 0}, xmax: {flux: 1}, default: {flux: 0}}
exact: 1.1*x + sin(50*x)/50
""", "--accuracy", accuracy)["variation"]
            self.assertLess(variation["error"], 1.5 * variation["estimate"])

    def test_a_free_level(self):
        self.assert_honest(self.solved(CUBE + """
equation: {source: manufactured}
boundary: {default: {flux: 0}}
exact: cos(pi*x)*cos(2*pi*y)*cos(3*pi*z)
""", "--accuracy", 1e-6))

    def test_a_smooth_solution_gets_neurons_and_not_subdomains(self):
        report = solve(EXAMPLES / "cube.yaml", "--accuracy", 1e-6)
        self.assert_honest(report)
        self.assertLessEqual(report["subdomains"], 100)

    def test_a_checkerboard_conducts_as_the_geometric_mean(self):
        report = self.solved("""
domain:
  box: [[0, 0, 0], [2, 2, 1]]
  regions: {a: {box: [[0, 0, 0], [1, 1, 1]]}, b: {box: [[1, 1, 0], [2, 2, 1]]}}
materials: {a: {diffusion: 25}, b: {diffusion: 25}}
boundary: {xmin: {value: 0}, xmax: {value: 1}, default: {flux: 0}}
""", "--accuracy", 1e-2)
        self.assertAlmostEqual(report["boundary_flux"]["xmax"], 5,
                               delta=2 * report["uncertainty"]["boundary_flux"]["xmax"])
        self.assertLess(report["uncertainty"]["boundary_flux"]["xmax"], 0.5)


class Patches(EnergyCase):
    def test_a_tiny_heater_is_a_point_source(self):
        report = self.solved(CUBE + """
equation: {source: 1e12*(abs(x - 0.3) < 5e-5)*(abs(y - 0.6) < 5e-5)*(abs(z - 0.4) < 5e-5)}
boundary: {default: {value: 0}}
probes: [[0.5, 0.5, 0.7]]
""", "--accuracy", 1e-2)
        wanted = green_of_cube((0.5, 0.5, 0.7), (0.3, 0.6, 0.4))
        self.assertAlmostEqual(report["probes"][0]["u"], wanted, delta=1e-2 * wanted)
        self.assertAlmostEqual(sum(report["boundary_flux"].values()), -1, delta=1e-7)
        self.assertLess(report["subdomains"], 1500)

    def test_a_small_electrode_at_an_edge_has_unbounded_fluxes(self):
        report = self.solved(CUBE + """
boundary:
  zmin: {value: (x < 0.02)*(abs(y - 0.4) < 0.01)}
  default: {value: 0}
""", "--accuracy", 0.2)
        uncertainties = report["uncertainty"]["boundary_flux"]
        self.assertEqual({side for side in uncertainties if uncertainties[side] is None},
                         {"xmin", "zmin"})
        self.assertEqual((report["minimum"]["u"], report["maximum"]["u"]), (0, 1))


class Machines(EnergyCase):
    def test_ranks_schedulers_and_sparse_solvers_agree(self):
        reports = [self.solved(MIXED, env={"STARPU_SCHED": "lws"}),
                   self.solved(MIXED, env={"STARPU_SCHED": "eager", "STARPU_NCPU": 1}),
                   self.solved(MIXED, "--sparse-solver", "cholmod"), self.solved(MIXED, ranks=3)]
        self.assertEqual(reports[0]["error"], reports[1]["error"])
        for report in reports:
            self.assert_honest(report)
            self.assertLess(abs(report["balance"]["imbalance"]), 1e-5)

    def test_a_file_of_turned_boxes_with_their_corners_in_any_order(self):
        generator = random.Random(3)
        lines = [[-1, 0, 1], [-1, 0, 1], [0, 0.02, 1]]
        turn = numpy.linalg.qr(numpy.random.RandomState(1).normal(size=(3, 3)))[0]
        places = list(itertools.product(range(3), repeat=3))
        points = numpy.array([[lines[a][i] for a, i in enumerate(at)] for at in places]) @ turn
        ring = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1),
                (0, 1, 1)]
        boxes = []
        for lower in itertools.product(range(2), repeat=3):
            axes = generator.sample(range(3), 3)
            flips = [generator.randrange(2) for _ in axes]
            boxes.append([places.index(tuple(lower[a] + (corner[axes[a]] ^ flips[a])
                                             for a in range(3))) for corner in ring])
        tags = [numpy.full(len(boxes), 1)]
        meshio.Mesh(points, [("hexahedron", boxes)],
                    cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags}
                    ).write(self.folder / "boxes.msh", "gmsh22", binary=False)
        pole = numpy.array([0.1, -0.1, -0.15]) @ turn
        report = self.solved(f"""
domain: {{mesh: boxes.msh}}
boundary: {{default: {{value: manufactured}}}}
exact: 1/sqrt((x - {pole[0]})^2 + (y - {pole[1]})^2 + (z - {pole[2]})^2)
""", "--accuracy", 1e-4)
        self.assert_honest(report)
        self.assertGreater(report["levels"], 1)


class Choice(EnergyCase):
    def test_given_sizes_take_it_when_asked(self):
        for example, sizes in (("sinexp", ("--subdomains", 4, "--points", 12)),
                               ("cube", ("--subdomains", 3, "--neurons", 300))):
            report = solve(EXAMPLES / f"{example}.yaml", "--fit", "energy", *sizes)
            self.assertEqual((report["fit"], report["method"]), ("energy", "direct"))
            self.assertLess(report["variation"]["error"], 3e-5)
            self.assertLess(report["variation"]["error"], 2 * report["variation"]["estimate"])

    def test_what_it_cannot_take_goes_to_the_rows_or_is_refused(self):
        sides = "boundary: {default: {value: x}}\n"
        for text, options, fragment in (
                (CUBE + sides + "equation: {convection: [1, 0, 0]}", [], "no convection"),
                (CUBE + sides + "equation: {reaction: -1}", [], "no negative reaction"),
                (CUBE + sides, ["--method", "nn"], "the direct method"),
                (CUBE + sides, ["--basis", "independent"], "a shared basis"),
                (CUBE + sides, ["--coarse-degree", 2], "--coarse-degree"),
                ("domain: {disk: {center: [0, 0], radius: 1}}\n" + sides, [], "rectangles"),
                ((EXAMPLES / "clamped.yaml").read_text(), [], "of second order")):
            with self.subTest(fragment):
                problem = self.write("problem.yaml", text)
                self.assertEqual(report_of("check", problem, *options)["fit"], "rows")
                self.assert_refused(run("check", problem, "--fit", "energy", *options), fragment,
                                    "--fit rows")

    def test_sizes_that_it_cannot_take(self):
        for sizes, fragment in ((("--neurons", 200, "--points", 4), "fewer points inside"),
                                (("--neurons", 100000), "at most"), (("--points", 40), "at most")):
            self.assert_refused(run("check", EXAMPLES / "cube.yaml", "--fit", "energy", *sizes),
                                fragment)
