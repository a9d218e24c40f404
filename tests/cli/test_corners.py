"""Singular functions at corners and junctions, and disks that sit in a grid."""
import json
import math

import stored_format
from harness import EXAMPLES, TestCase, run, solve


def wedge(angle, sides, exact, probes="[[0, 0]]"):
    """A polygon that has that angle at the origin, from the x axis on."""
    rim = [[math.cos(angle * i / 5), math.sin(angle * i / 5)] for i in range(6)]
    return (f"define: {{r: 'hypot(x, y)', a: 'atan2(y*{math.cos(angle / 2)} - "
            f"x*{math.sin(angle / 2)}, x*{math.cos(angle / 2)} + y*{math.sin(angle / 2)}) + "
            f"{angle / 2}', U: '{exact}'}}\ndomain: {{polygon: {json.dumps([[0, 0], *rim])}}}\n"
            f"boundary: {{side1: {sides[0]}, side7: {sides[1]}, default: {{value: U}}}}\n"
            f"exact: U\nprobes: {probes}\n")


class Corners(TestCase):
    def test_any_angle_and_sides_need_no_grading(self):
        held, free = "{value: 0}", "{flux: 0}"
        for angle, sides, turns, shape in (
                (4.1, (held, held), 1, "sin"), (5.9, (free, free), 1, "cos"),
                (5.2, (held, free), 0.5, "sin"), (2.3, (free, held), 0.5, "cos")):
            with self.subTest(angle=angle):
                power = turns * math.pi / angle
                report = solve(self.write("wedge.yaml",
                                          wedge(angle, sides, f"r^{power}*{shape}({power}*a)")),
                               "--accuracy", 1e-6)
                self.assertLess(report["variation"]["error"], 1e-6)
                self.assertEqual(report["levels"], 0)
                self.assertLess(abs(report["probes"][0]["u"]),
                                3 * report["uncertainty"]["probes"][0])
                self.assertIsNone(report["uncertainty"]["gradients"][0])

    def test_a_checkerboard_conducts_as_the_geometric_mean(self):
        report = solve(self.write("board.yaml", """
            domain:
              rectangle: [[0, 0], [30, 30]]
              regions:
                first: {rectangle: [[0, 0], [15, 15]]}
                second: {rectangle: [[15, 15], [30, 30]]}
            equation: {diffusion: 0.2}
            materials: {first: {diffusion: 50}, second: {diffusion: 50}}
            boundary: {left: {value: 293}, right: {value: 303}, default: {flux: 0}}
            probes: [[15, 15], [0, 30]]
            """), "--accuracy", 1e-6)
        self.assertAlmostEqual(report["boundary_flux"]["right"], 10 * math.sqrt(0.2 * 50),
                               delta=3e-4)
        self.assertAlmostEqual(report["probes"][0]["u"], 298, delta=1e-4)
        junction, smooth_corner = report["uncertainty"]["gradients"]
        self.assertIsNone(junction)
        self.assertLess(smooth_corner, 1e-3)

    def test_they_are_stored(self):
        path = self.folder / "u.ddelm"
        problem = wedge(4.1, ["{value: 0}"] * 2, f"r^{math.pi / 4.1}*sin({math.pi / 4.1}*a)")
        solve(self.write("wedge.yaml", problem), "-o", path)
        solution = stored_format.Solution(path.read_bytes())
        self.assertTrue(any(cell["singular"] for cell in solution.cells))
        for leaf in range(len(solution.leaves)):
            x, y = solution.point(leaf, (0.01, 0.03))
            angle = math.atan2(y, x) % math.tau
            self.assertAlmostEqual(solution.value(leaf, (x, y)), math.hypot(x, y) ** (math.pi / 4.1)
                                   * math.sin(math.pi / 4.1 * angle), delta=1e-6)
        path.write_bytes(stored_format.file_of(stored_format.sections_of(path.read_bytes())))
        self.assert_refused(run("eval", path), "another format")


class Disks(TestCase):
    def lattice(self, columns, rows, sides=""):
        holes = [{"disk": {"center": [i + 0.5, j + 0.5], "radius": 0.25}}
                 for i in range(columns) for j in range(rows)]
        return self.write("holes.yaml", f"""
            domain: {{rectangle: [[0, 0], [{columns}, {rows}]], holes: {json.dumps(holes)}}}
            boundary: {{{sides}left: {{value: 0}}, right: {{value: 1}}, default: {{flux: 0}}}}
            """)

    def test_equal_holes_share_their_factorizations_and_need_no_gmsh(self):
        # Perrins, McKenzie and McPhedran's series for a square array, good to 1e-7 at this size.
        f = math.pi / 16
        array = 1 - 2 * f / (1 + f - 0.305827 * f ** 4 / (1 - 1.402958 * f ** 8)
                             - 0.013362 * f ** 8)
        report = solve(self.lattice(12, 6), "--accuracy", 1e-6, env={"PATH": self.folder})
        self.assertAlmostEqual(report["boundary_flux"]["right"], array / 2, delta=1e-6)
        self.assertLess(report["factorizations"], 100)

    def test_each_of_them_keeps_its_own_data_and_flux(self):
        report = solve(self.lattice(6, 3, "hole5: {flux: 2}, hole11: {flux: -0.5}, "),
                       "--accuracy", 1e-6)
        fluxes = report["boundary_flux"]
        for hole, flux in ((5, 2), (8, 0), (11, -0.5)):
            self.assertAlmostEqual(fluxes[f"hole{hole}"], flux * math.pi / 2, delta=1e-9)
        self.assertAlmostEqual(fluxes["left"] + fluxes["right"], -1.5 * math.pi / 2, delta=1e-5)

    def test_a_lagged_pipe_and_a_cable_in_the_ground(self):
        report = solve(self.write("pipe.yaml", """
            define:
              r: hypot(x - 700, y + 900)
              pipe: if(r < 180, 350 - 40*log(r/100), 350 - 40*log(1.8) - log(r/180))
            domain:
              rectangle: [[0, -2000], [3000, 0]]
              holes: [{disk: {center: [700, -900], radius: 100}}]
              regions:
                lagging: {disk: {center: [700, -900], radius: 180}}
                fill: {disk: {center: [2100, -400], radius: 30}}
            equation: {diffusion: 1.6}
            materials: {lagging: {diffusion: 0.04}, fill: {diffusion: 1.6}}
            boundary: {hole1: {value: 350}, default: {value: pipe}}
            exact: pipe
            """), env={"PATH": self.folder})
        self.assertLess(report["variation"]["error"], 1e-8)
        self.assertAlmostEqual(report["boundary_flux"]["hole1"], 2 * math.pi * 1.6, delta=1e-6)

    def test_the_floor_on_three_ranks(self):
        alone, shared = (solve(EXAMPLES / "floor.yaml", ranks=ranks) for ranks in (None, 3))
        for side, flux in alone["boundary_flux"].items():
            self.assertAlmostEqual(shared["boundary_flux"][side], flux, delta=1e-6)
