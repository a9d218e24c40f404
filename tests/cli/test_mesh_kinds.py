"""Meshes with unnamed boundary, overlapping groups, mixed solids, or an order that fails."""
import itertools
import math
import os
import random

from harness import report_of, run, solve
from test_meshes import HARMONIC, SQUARE_POINTS, MeshCase

LINE, QUADRILATERAL, TETRAHEDRON, HEXAHEDRON, PRISM, PYRAMID = 1, 3, 4, 5, 6, 7
HARMONIC_IN_SPACE = ("boundary: {default: {value: manufactured}}\n"
                     "exact: exp(0.3*x + 0.4*y)*sin(0.5*z + 1)\n")

# Two unit squares side by side.
PAIR = """
For i In {0:2}
  Point(1 + i) = {i, 0, 0, 2}; Point(4 + i) = {i, 1, 0, 2}; Line(5 + i) = {1 + i, 4 + i};
EndFor
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 5}; Line(4) = {5, 6};
Curve Loop(1) = {1, 6, -3, -5}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 7, -4, -6}; Plane Surface(2) = {2};
"""
ENDS = 'Physical Curve("hot") = {5}; Physical Curve("cold") = {7};\n'
WHOLE = 'Physical Surface("whole") = {1, 2};\n'
OVERLAPS = (PAIR + ENDS + WHOLE + 'Physical Curve("skin") = {1:5, 7};\n'
            'Physical Curve("ends") = {5, 7}; Physical Surface("core") = {2};\n')
HEATED = "boundary: {hot: {value: 1}, cold: {value: 0}, default: {flux: 0}}\n"

# Layers of prisms and hexahedra on the unit square, and tetrahedra above them.
LAYERS = """
Point(1) = {0, 0, 0, 2}; Point(2) = {1, 0, 0, 2}; Point(3) = {1, 1, 0, 2}; Point(4) = {0, 1, 0, 2};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1:4} = 2; Transfinite Surface{1};
If (hexahedra) Recombine Surface{1}; EndIf
low[] = Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; };
high[] = Extrude {0, 0, 1} { Surface{low[0]}; };
Physical Surface("cold") = {1}; Physical Surface("hot") = {high[0]};
Physical Volume("layers") = {low[1]}; Physical Volume("bulk") = {high[1]};
"""


class Made(MeshCase):
    def mesh(self, nodes, elements):
        """Each element is its type, its group, and its nodes counted from 0."""
        lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(nodes),
                 *(f"{i + 1} {x!r} {y!r} {z!r}" for i, (x, y, z) in enumerate(nodes)),
                 "$EndNodes", "$Elements", len(elements),
                 *(f"{i + 1} {kind} 2 {group} 1 " + " ".join(str(n + 1) for n in corners)
                   for i, (kind, group, corners) in enumerate(elements)), "$EndElements\n"]
        return self.write("listed.msh", "\n".join(map(str, lines)))

    def check(self, mesh, rest=HARMONIC):
        return report_of("check", self.problem(mesh, rest), "--neurons", 16)

    def assert_warned(self, report, *fragments):
        for fragment in fragments:
            self.assertIn(fragment, "\n".join(report["warnings"]))

    def assert_fluxes(self, report, fluxes, delta=1e-7):
        self.assertEqual(list(report["boundary_flux"]), list(fluxes))
        for name, flux in fluxes.items():
            self.assertAlmostEqual(report["boundary_flux"][name], flux, delta=delta, msg=name)


class Unnamed(Made):
    def test_it_belongs_to_default(self):
        mesh = self.gmsh(PAIR + ENDS + WHOLE, "-2")
        rest = ("equation: {source: -2}\n"
                "boundary: {hot: {flux: -1}, cold: {flux: 1}, default: {value: x + y^2}}")
        report = solve(self.problem(mesh, rest), "--neurons", 100)
        self.assert_fluxes(report, {"hot": -1, "cold": 1, "default": 4})
        self.assertEqual(report["warnings"], [])

    def test_a_mesh_without_any_groups(self):
        report = solve(self.problem(self.gmsh(PAIR, "-2")), "--neurons", 100)
        self.assertLess(report["error"]["l2"], 1e-8)
        self.assert_fluxes(report, {"default": 0})

    def test_without_default_its_place_is_named(self):
        mesh = self.gmsh(PAIR + WHOLE + 'Physical Curve("rest") = {1:5};\n', "-2")
        self.assert_refused(run("check", self.problem(mesh, "boundary: {rest: {value: 0}}")),
                            "problem.yaml:2:", "at (2, 0.", "unnamed", "'default'")

    def slit(self, *facets):
        """Four squares, with the node in the middle of their top doubled."""
        nodes = [(x, y, 0) for y in (0, 1, 2) for x in (0, 1, 2)] + [(1, 2, 0)]
        squares = ([0, 1, 4, 3], [1, 2, 5, 4], [3, 4, 7, 6], [4, 5, 8, 9])
        return self.mesh(nodes, [*facets, *((QUADRILATERAL, 0, corners) for corners in squares)])

    def test_doubled_nodes_are_a_crack_unless_both_faces_have_names(self):
        self.refuses(self.slit(), "crack at (1, 1.5)", "elements 3 and 4")
        self.refuses(self.slit((LINE, 7, [4, 7])), "crack at (1, 1.5)")
        meant = self.slit((LINE, 7, [4, 7]), (LINE, 7, [4, 9]))
        self.assertEqual(self.check(meant)["warnings"], [])

    def hanging(self, x):
        """Two small squares beside a tall one, all on a common floor."""
        nodes = [(0, 0, 0), (1, 0, 0), (2, 0, 0), (0, 1, 0), (1, 1, 0), (2, 1, 0),
                 (0, 3, 0), (1, 3, 0), (2, 3, 0), (x, 2, 0), (2, 2, 0)]
        squares = ([0, 1, 4, 3], [1, 2, 5, 4], [3, 4, 7, 6], [4, 5, 10, 9], [9, 10, 8, 7])
        return self.mesh(nodes, [(QUADRILATERAL, 0, corners) for corners in squares])

    def test_a_hanging_node_on_or_near_an_edge(self):
        self.refuses(self.hanging(1), "crack at (1, 2)")
        self.refuses(self.hanging(0.95), "crack at (1, 2)")
        self.assert_warned(self.check(self.hanging(1.05)), "at (1, 2)", "gap")
        self.assertEqual(self.check(self.hanging(1.5))["warnings"], [])

    def test_a_crack_in_space(self):
        nodes = [(x, y, z) for z in (0, 1, 2) for y in (0, 1) for x in (0, 1, 2)] + [(1, 1, 2)]
        cubes = [[first + step for step in (0, 1, 4, 3, 6, 7, 10, 9)] for first in (0, 1, 6, 7)]
        cubes[3][7] = 18
        self.refuses(self.mesh(nodes, [(HEXAHEDRON, 0, corners) for corners in cubes]),
                     "crack at (1, 0.5, 1.5)")

    def test_a_surface_that_gmsh_did_not_save(self):
        mesh = self.gmsh(PAIR + ENDS + 'Physical Surface("half") = {1};\n', "-2")
        self.assert_warned(self.check(mesh), "lacks 1 surface", "no element", "'cold'")
        self.assert_refused(run("check", self.problem(mesh, HEATED)), "'cold'", "does not lie on")

    def test_noise_in_z_and_unused_nodes(self):
        nodes = [[x, y, 3e-8 * x * y] for x, y, _ in SQUARE_POINTS] + [[5, 5, 5]]
        self.assertAlmostEqual(self.check(self.square(nodes))["domain"]["measure"], 1, delta=1e-14)


class Groups(Made):
    def test_of_those_that_overlap_the_used_one_holds(self):
        for version in ("msh22", "msh41"):
            mesh = self.gmsh(OVERLAPS, "-2", "-format", version)
            report = solve(self.problem(mesh, HEATED + "materials: {core: {diffusion: 3}}"),
                           "--neurons", 64)
            self.assert_fluxes(report, {"hot": 0.75, "cold": -0.75, "default": 0})
            self.assert_warned(report, "left out", "'skin', 'ends'", "surface 'whole'")
            report = solve(self.problem(mesh, "boundary: {skin: {value: x^2 + y^2}}\n"
                                        "materials: {whole: {source: -8, diffusion: 2}}"),
                           "--neurons", 100)
            self.assert_fluxes(report, {"skin": 16}, delta=1e-6)

    def test_of_unused_ones_the_smallest_are_reported(self):
        problem = self.problem(self.gmsh(OVERLAPS, "-2"), "boundary: {default: {value: x}}")
        self.assert_fluxes(solve(problem, "--neurons", 64), {"hot": -1, "cold": 1, "default": 0})

    def test_two_that_are_used_must_not_overlap(self):
        mesh = self.gmsh(OVERLAPS, "-2")
        for rest, *fragments in (
                ("boundary: {hot: {value: 1}, skin: {value: 0}}", "'hot' and 'skin'", "at (0, 0."),
                (HEATED + "materials: {core: {source: 1}, whole: {source: 2}}", "'core'", "'whole'",
                 "both have a material"),
                ("boundary: {hot: {value: 1}, cold: {value: 0}}", "in 'skin'", "no condition"),
                ("boundary: {skinn: {value: 1}}", "did you mean 'skin'")):
            self.assert_refused(run("check", self.problem(mesh, rest)), "problem.yaml:", *fragments)

    def test_what_is_ignored_gets_a_remark(self):
        script = (PAIR + ENDS + WHOLE + 'Physical Curve("joint") = {6};'
                  'Physical Point("pin") = {1};'
                  'Physical Curve("bend") = {1, 6}; Periodic Curve{7} = {5};\n')
        for options in (("-format", "msh22"), ("-format", "msh22", "-bin"), ("-bin",), ()):
            mesh = self.gmsh(script, "-2", *options)
            checked = self.check(mesh, HEATED)
            self.assert_warned(checked, "inner physical curve 'joint'", "physical point 'pin'",
                               "inner stretches of the physical curve 'bend'", "$Periodic")
        self.assertEqual(solve(self.problem(mesh, HEATED), "--neurons", 16)["warnings"],
                         checked["warnings"])
        for name, why in (("joint", "inside the domain"), ("pin", "physical point"),
                          ("whole", "'materials'")):
            problem = self.problem(mesh, HEATED.replace("hot", name))
            self.assert_refused(run("check", problem), "problem.yaml:2:", f"'{name}'", why)


class Solids(Made):
    def test_layers_under_tetrahedra_conduct_in_series(self):
        for hexahedra in (0, 1):
            mesh = self.gmsh(f"hexahedra = {hexahedra};" + LAYERS, "-3")
            rest = HEATED + "materials: {layers: {diffusion: 3}}"
            self.assertAlmostEqual(self.check(mesh, rest)["domain"]["measure"], 2, delta=1e-13)
            self.assert_fluxes(solve(self.problem(mesh, rest), "--neurons", 64),
                               {"cold": -0.75, "hot": 0.75, "default": 0}, delta=1e-4)

    def test_curved_prisms_beside_hexahedra_and_under_tetrahedra(self):
        """A quarter of a cylinder of radius 2, with triangles in its core."""
        quarter = """
            Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0};
            Point(4) = {2, 0, 0}; Point(5) = {0, 2, 0};
            Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {3, 1};
            Line(4) = {2, 4}; Circle(5) = {4, 1, 5}; Line(6) = {5, 3};
            Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
            Curve Loop(2) = {4:6, -2}; Plane Surface(2) = {2};
            Transfinite Curve{1:6} = 2; Transfinite Curve{2, 5} = 3; Transfinite Surface{2};
            low[] = Extrude {0, 0, 1} { Surface{1, 2}; Layers{1}; Recombine; };
            Mesh.ElementOrder = 5;"""
        for rest in ("Recombine Surface{2};",
                     "Extrude {0, 0, 1} { Surface{low[0], low[5]}; Layers{1}; }"):
            for incomplete in (0, 1):
                script = f"{quarter}{rest}\nMesh.SecondOrderIncomplete = {incomplete};\n"
                report = self.check(self.write("quarter.geo", script))
                self.assertEqual(report["warnings"], [])
                self.assertAlmostEqual(report["domain"]["measure"],
                                       math.pi * (2 if "Extrude" in rest else 1), delta=1e-3)

    def row(self, with_pyramids, seed):
        """A hexahedron, two prisms, and perhaps six pyramids, in a row along x, with nodes in a
        random order. The top is z = 1 + xy/4, and so warped."""
        places = list(itertools.product(range(4), (0, 1), (0, 1))) + [(2.5, 0.5, 0.5)]
        random.Random(seed).shuffle(places)

        def at(*corners):
            return [places.index(corner) for corner in corners]

        def ring(x):
            return at((x, 0, 0), (x, 1, 0), (x, 1, 1), (x, 0, 1))

        elements = [(HEXAHEDRON, 0, ring(0) + ring(1)), (QUADRILATERAL, 1, ring(0))]
        for x, z in ((1, 0), (2, 1)):
            elements.append((PRISM, 0, at(*((a, y, c) for y in (0, 1)
                                            for a, c in ((x, z), (1, 1), (2, 0))))))
        if with_pyramids:
            near, far = ring(2), ring(3)
            faces = [near, far, *([near[i - 1], near[i], far[i], far[i - 1]] for i in range(4))]
            elements += [(PYRAMID, 0, face + at((2.5, 0.5, 0.5))) for face in faces]
        return self.mesh([(x, y, z * (1 + x * y / 4)) for x, y, z in places], elements)

    def test_warped_faces_keep_the_volume_in_any_numbering(self):
        for seed in range(8):
            for with_pyramids, length in ((False, 2), (True, 3)):
                domain = self.check(self.row(with_pyramids, seed))["domain"]
                self.assertEqual(domain["elements"], 9 if with_pyramids else 3)
                self.assertAlmostEqual(domain["measure"], length + length**2 / 16, delta=1e-13)

    def test_mixed_elements_give_the_exact_solution(self):
        for with_pyramids in (False, True):
            problem = self.problem(self.row(with_pyramids, 1), HARMONIC_IN_SPACE)
            report = solve(problem, "--neurons", 100)
            self.assertLess(report["error"]["l2"], 1e-5)
            # Through x = 0, where the mesh has the unit square.
            flux = -0.3 * math.expm1(0.4) / 0.4 * 2 * (math.cos(1) - math.cos(1.5))
            self.assert_fluxes(report, {"1": flux, "default": -flux}, delta=1e-4)

    def test_a_thin_warped_hexahedron_under_a_pyramid(self):
        for seed in range(8):
            places = [*itertools.product((0, 1), (0, 1), (0, 0.01)), (0.5, 0.5, 0.91)]
            random.Random(seed).shuffle(places)
            low, high = ([places.index((x, y, z)) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
                         for z in (0, 0.01))
            mesh = self.mesh([(x, y, z + x * y / 4) for x, y, z in places],
                             [(HEXAHEDRON, 0, low + high),
                              (PYRAMID, 0, high + [places.index((0.5, 0.5, 0.91))])])
            self.assertAlmostEqual(self.check(mesh)["domain"]["measure"], 0.31, delta=1e-13)

    def test_a_tip_that_pierces_its_base_makes_it_flat(self):
        """It is 0.1 above the low diagonal, and so below the middle of the warped base."""
        base = [(0, 0, 0), (1, 0, 0.4), (1, 1, 0), (0, 1, 0.4)]
        for turn, sense in itertools.product(range(4), (1, -1)):
            ring = (base[turn:] + base[:turn])[::sense]
            cover = [ring.index(base[0]), ring.index(base[1]), 4, 5]
            mesh = self.mesh(ring + [(0.5, 0.5, 0.1), (0, 0, 1.2)],
                             [(PYRAMID, 0, range(5)), (TETRAHEDRON, 0, cover),
                              (QUADRILATERAL, 1, range(4))])
            report = self.check(mesh)
            self.assertAlmostEqual(report["domain"]["measure"], 0.1 / 3 + 0.1, delta=1e-14)
            self.assertEqual(list(report["boundary"]), ["1", "default"])
            self.assertEqual(len(report["warnings"]), 1)
            self.assert_warned(report, "1 pyramid", "two flat triangles")

    def test_pyramids_are_of_order_1(self):
        script = "hexahedra = 1;" + LAYERS
        self.refuses(self.gmsh(script, "-3", "-order", "2"), "pyramids", "order 1")
        report = self.check(self.write("layers.geo", script))
        self.assertEqual(report["domain"]["order"], 1)
        self.assert_warned(report, "pyramids", "order 1")


class Orders(Made):
    def test_a_curved_side_that_folds_its_element(self):
        script = """
            Point(1) = {-1, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 0.3, 0};
            Point(4) = {0, -1, 0};
            Circle(1) = {1, 4, 2}; Line(2) = {2, 3}; Line(3) = {3, 1};
            Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
            Transfinite Curve{1:3} = 2; Transfinite Surface{1};"""
        report = solve(self.problem(self.write("fold.geo", script),
                                    "boundary: {default: {value: 1}}"), "--neurons", 64)
        self.assertAlmostEqual(report["integral"], 0.3, delta=1e-7)
        self.assert_warned(report, "meshed at order 1", "chords", "inverted")

    def test_the_highest_order_that_gmsh_survives(self):
        """The stand-in finds the limit in the script, which is Gmsh's last argument."""
        path = os.environ["PATH"]
        for fatal, order in (("1000", 4), ("1000\\|4", 2)):
            self.write("gmsh", f"#!/bin/sh\nPATH='{path}'\nfor last; do :; done\n"
                       f"grep -q 'ddelmHighest = \\({fatal}\\);' \"$last\" && exit 9\n"
                       'exec gmsh "$@"\n').chmod(0o755)
            report = report_of("check", self.problem(self.write("pair.geo", PAIR)),
                               env={"PATH": f"{self.folder}:{path}"})
            self.assertEqual(report["domain"]["order"], order)
            self.assert_warned(report, f"meshed at order {order};", "status 9")
