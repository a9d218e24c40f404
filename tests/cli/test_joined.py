"""Subdomains that are joined from the elements of a fine mesh, or from thin layers."""
import csv
import math

import meshio
import numpy

import stored_format
from harness import report_of, run, solve
from test_acceptance import LSHAPE_PROBE
from test_meshes import HARMONIC, MeshCase

OCC = 'SetFactory("OpenCASCADE");\n'
SQUARE = OCC + "Rectangle(1) = {0, 0, 0, 1, 1};\n"
# A wall of two layers, in millimetres.
WALL = OCC + """
Rectangle(1) = {0, 0, 0, 115, 400}; Rectangle(2) = {115, 0, 0, 60, 400};
Coherence;
Physical Curve("room") = Curve In BoundingBox{-1, -1, -1, 1, 401, 1};
Physical Curve("street") = Curve In BoundingBox{174, -1, -1, 176, 401, 1};
Physical Surface("brick") = {1}; Physical Surface("wool") = {2};
"""
WALL_SIDES = """
boundary:
  room: {transfer: 8e-6, ambient: 293.15}
  street: {value: 263.15}
  default: {flux: 0}
"""
WALL_FLUX = 400 * 30 / (1 / 8e-6 + 115 / 0.8e-3 + 60 / 0.04e-3)
RING = OCC + """
Disk(1) = {0, 0, 0, 20}; Disk(2) = {0, 0, 0, 6};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Physical Curve("bore") = Curve In BoundingBox{-7, -7, -1, 7, 7, 1};
Physical Surface("wall") = {3};
"""


class Joined(MeshCase):
    def meshed(self, script, size, rest=HARMONIC, dimension=2):
        return self.problem(self.gmsh(script, f"-{dimension}", "-clmax", str(size)), rest)

    def assert_close(self, got, wanted, tolerance):
        self.assertLessEqual(abs(got / wanted - 1), tolerance, f"{got!r} is not {wanted!r}")


class FineMeshes(Joined):
    def test_the_subdomains_do_not_follow_the_elements(self):
        reports = [solve(self.meshed(SQUARE, size)) for size in (0.04, 0.015)]
        for report in reports:
            self.assertLess(report["variation"]["error"], 1e-8)
            self.assertLess(report["subdomains"], 80)
        self.assertLess(reports[1]["work"]["qr_flops"], 2 * reports[0]["work"]["qr_flops"])

    def test_size_joins_elements_and_splits_them(self):
        problem = self.meshed(SQUARE, 0.1)
        counts = [report_of("check", problem, "--size", size)["subdomains"]
                  for size in (0.5, 0.25, 0.01)]
        self.assertEqual(counts[:2], [4, 16])
        self.assertGreater(counts[2], 5000)

    def test_every_method(self):
        problem = self.meshed(SQUARE, 0.05)
        for method in ("ddelm", "cs", "nn", "direct"):
            report = solve(problem, "--size", 0.34, "--method", method)
            self.assertLess(report["error"]["l2"], 1e-7, method)

    def test_varying_coefficients_a_flow_and_all_kinds_of_side(self):
        problem = self.meshed(WALL, 9, """
            equation: {diffusion: 2 + sin(x/50)*y/400, convection: [0.02, -x/5000], reaction: 1e-4,
                       source: manufactured}
            boundary:
              room: {transfer: 0.1, flux: manufactured}
              street: {value: manufactured}
              default: {flux: manufactured}
            exact: exp(x/100)*cos(y/70)
            """.replace("\n            ", "\n"))
        for ranks in (None, 3):
            report = solve(problem, ranks=ranks)
            self.assertLess(report["variation"]["error"], 1e-8)
            self.assertLess(report["variation"]["error"], 3 * report["variation"]["estimate"])

    def test_a_wall_of_two_materials(self):
        materials = "materials: {brick: {diffusion: 0.8e-3}, wool: {diffusion: 0.04e-3}}"
        formula = 'equation: {diffusion: "if(x < 115, 0.8e-3, 0.04e-3)"}'
        for layers in (materials, formula):
            report = solve(self.meshed(WALL, 9, layers + WALL_SIDES))
            self.assertLess(report["subdomains"], 200)
            self.assert_close(report["boundary_flux"]["room"], WALL_FLUX, 1e-7)
            self.assert_close(report["maximum"]["u"], 293.15 - WALL_FLUX / 400 / 8e-6, 1e-9)

    def test_a_jump_of_the_diffusion_within_elements_is_refused(self):
        problem = self.meshed(WALL, 9, 'equation: {diffusion: "if(x < 50, 1, 2)"}' + WALL_SIDES)
        self.assert_refused(run("solve", problem), "'diffusion' jumps")

    def test_a_heater_that_is_smaller_than_an_element_is_found(self):
        report = solve(self.meshed(SQUARE, 0.04, """
            equation: {source: 1e6*(abs(x - 0.3) < 5e-4)*(abs(y - 0.7) < 5e-4)}
            boundary: {default: {value: 0}}
            probes: [[0.5, 0.5]]
            """.replace("\n            ", "\n")), "--accuracy", 1e-3)
        green = sum(2 * math.sin(0.3 * n * math.pi) * math.sin(0.5 * n * math.pi)
                    * math.sinh(0.5 * n * math.pi) * math.sinh(0.3 * n * math.pi)
                    / (n * math.pi * math.sinh(n * math.pi)) for n in range(1, 60))
        self.assert_close(report["balance"]["source"], 1, 1e-6)
        self.assert_close(report["probes"][0]["u"], green, 3e-3)

    def test_a_corner_is_graded_within_its_elements(self):
        script = OCC + ("Rectangle(1) = {0, 0, 0, 2, 2}; Rectangle(2) = {1, 1, 0, 1, 1};\n"
                        "BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};\n")
        report = solve(self.meshed(script, 0.08, "boundary: {default: {value: x^2}}\n"
                                                 "probes: [[0.99, 0.99]]\n"), "--accuracy", 1e-7)
        self.assert_close(report["probes"][0]["u"], LSHAPE_PROBE, 1e-5)
        self.assert_close(report["probes"][0]["u"], LSHAPE_PROBE,
                          3 * report["uncertainty"]["probes"][0])

    def test_a_peak_and_a_free_level(self):
        report = solve(self.meshed(SQUARE, 0.04, "equation: {source: 1}\n"
                                                 "boundary: {default: {value: 0}}\n"),
                       "--accuracy", 1e-7)
        series = sum((-1) ** (n // 2) / n ** 3 / math.cosh(n * math.pi / 2)
                     for n in range(1, 40, 2))
        self.assert_close(report["maximum"]["u"], 1 / 8 - 4 / math.pi ** 3 * series, 1e-6)
        report = solve(self.meshed(SQUARE, 0.04, "equation: {source: manufactured}\n"
                                   "boundary: {default: {flux: 0}}\n"
                                   "exact: cos(pi*x)*cos(2*pi*y)\n"))
        self.assertLess(report["error"]["l2"], 1e-8)

    def test_a_clamped_plate(self):
        report = solve(self.meshed(SQUARE, 0.04, "equation: {type: biharmonic, source: 1}\n"
                                   "boundary: {default: {value: 0, slope: 0}}\n"
                                   "probes: [[0.5, 0.5]]\n"), "--accuracy", 1e-5)
        self.assert_close(report["probes"][0]["u"], 0.001265319087, 3e-5)

    def test_tetrahedra(self):
        script = OCC + "Box(1) = {0, 0, 0, 2, 1, 1};\n"
        report = solve(self.meshed(script, 0.2, "boundary: {default: {value: manufactured}}\n"
                                   "exact: exp(0.6*x + 0.8*y)*sin(z)\n", 3), "--accuracy", 1e-5)
        self.assertLess(report["variation"]["error"], 1e-5)
        self.assertLess(report["subdomains"], 100)

    def test_facets_for_a_curve_get_a_warning_with_their_effect(self):
        sides = "boundary: {bore: {value: 1}, default: {value: 0}}\n"
        report = solve(self.meshed(RING, 1.5, sides), "--accuracy", 1e-3)
        change = abs(report["boundary_flux"]["bore"] * math.log(20 / 6) / (2 * math.pi) - 1)
        warning, = report["warnings"]
        stated = float(warning.split("by about ")[1].split()[0])
        self.assertIn("'bore'", warning)
        self.assertLess(abs(math.log(stated / change)), math.log(2))
        self.assertLess(report["subdomains"], 300)

    def test_its_files(self):
        paths = [self.folder / name for name in ("u.ddelm", "u.vtu", "u.png", "u.csv")]
        report = solve(self.meshed(SQUARE, 0.05), "--size", 0.25,
                       *(word for path in paths[:3] for word in ("-o", path)))
        solution = stored_format.Solution(paths[0].read_bytes())
        self.assertEqual(len(solution.cells), report["subdomains"])
        for leaf in range(0, len(solution.leaves), 97):
            x, y = solution.point(leaf, (0.3, 0.8))
            self.assertAlmostEqual(solution.value(leaf, (x, y)), math.exp(x) * math.sin(y), 8)
        grid = meshio.read(paths[1])
        self.assertEqual(len(numpy.unique(grid.cell_data["subdomain"][0])), report["subdomains"])
        x, y, _ = grid.points.T
        self.assertLess(abs(grid.point_data["u"] - numpy.exp(x) * numpy.sin(y)).max(), 1e-7)
        points = self.write("at.csv", "x,y\n0.123,0.456\n1,1\n")
        stored = report_of("eval", paths[0], "--at", points, "-o", paths[3])
        self.assertEqual(stored["subdomains"], 16)
        for row in csv.DictReader(paths[3].read_text().splitlines()):
            self.assertAlmostEqual(float(row["u"]),
                                   math.exp(float(row["x"])) * math.sin(float(row["y"])), 8)


class ThinLayers(Joined):
    def test_a_gas_gap_is_one_subdomain_thick(self):
        radii, conductivities, power = (0.534, 0.5454, 0.639), (0.055, 0.004, 0.107), 37.94
        report = solve(self.write("rod.yaml", f"""
            domain:
              disk: {{center: [0, 0], radius: {radii[2]}}}
              regions:
                gap: {{disk: {{center: [0, 0], radius: {radii[1]}}}}}
                fuel: {{disk: {{center: [0, 0], radius: {radii[0]}}}}}
            equation: {{diffusion: {conductivities[2]}}}
            materials:
              gap: {{diffusion: {conductivities[1]}}}
              fuel: {{diffusion: {conductivities[0]}, source: {power}/(pi*{radii[0]}^2)}}
            boundary: {{rim: {{value: 600}}}}
            probes: [[0, 0]]
            """))
        rise = power / (2 * math.pi) * (0.5 / conductivities[0] + sum(
            math.log(radii[i] / radii[i - 1]) / conductivities[i] for i in (1, 2)))
        self.assert_close(report["probes"][0]["u"] - 600, rise, 1e-7)
        self.assertLess(report["subdomains"], 300)

    def test_a_copper_foil_spreads_the_heat_of_a_board(self):
        report = solve(self.write("board.yaml", """
            domain:
              box: [[0, 0, 0], [50, 30, 1.635]]
              regions: {foil: {box: [[0, 0, 1.6], [50, 30, 1.635]]}}
            equation: {diffusion: 0.3e-3}
            materials: {foil: {diffusion: 0.39}}
            boundary:
              zmin: {transfer: 1e-5, ambient: 298}
              zmax: {flux: 1e-3*cos(pi*x/50)}
              default: {flux: 0}
            probes: [[0, 10, 1.635]]
            """), "--accuracy", 1e-4)
        # One mode along the board, carried through the layers from below.
        a, value, flux = math.pi / 50, 1, 1e-5
        for k, thickness in ((0.3e-3, 1.6), (0.39, 0.035)):
            cosh, sinh = math.cosh(a * thickness), math.sinh(a * thickness)
            value, flux = cosh * value + sinh * flux / (k * a), cosh * flux + sinh * value * k * a
        self.assert_close(report["probes"][0]["u"] - 298, 1e-3 * value / flux, 3e-4)
        self.assertEqual(report["warnings"], [])
