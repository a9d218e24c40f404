"""Domains that Gmsh meshes, and mesh files that Gmsh and meshio write."""
import json
import math
import os
import re
import select
import signal
import subprocess

import meshio
import numpy

from harness import EXAMPLES, TestCase, command, environment, report_of, run, solve

# A quarter of a ring, of two materials. Its surfaces run in opposite senses.
RING = """
Point(1) = {0, 0, 0};
For i In {1:3}
  Point(2*i) = {(i + 1)/2, 0, 0}; Point(2*i + 1) = {0, (i + 1)/2, 0};
  Circle(i) = {2*i, 1, 2*i + 1};
EndFor
Line(4) = {2, 4}; Line(5) = {4, 6}; Line(6) = {3, 5}; Line(7) = {5, 7};
Curve Loop(1) = {4, 2, -6, -1}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 7, -3, -5}; Plane Surface(2) = {2};
Transfinite Curve{1:3} = 5; Transfinite Curve{4:7} = 2; Transfinite Surface{1, 2};
Physical Curve("bore") = {1}; Physical Curve("outer rim") = {3}; Physical Curve("cuts") = {4:7};
Physical Curve("joint") = {2};
Physical Surface("steel") = {1}; Physical Surface("wool") = {2};
"""
RING_PROBLEM = """
materials: {steel: {diffusion: 10}}
boundary: {bore: {value: 1}, outer rim: {value: 0}, cuts: {flux: 0}}
"""
RING_FLUX = math.pi / 2 / (math.log(1.5) / 10 + math.log(2 / 1.5))
HARMONIC = "boundary: {default: {value: exp(x)*sin(y)}}\nexact: exp(x)*sin(y)\n"
DISK = "domain: {disk: {center: [0, 0], radius: 1}}\n"
FEW = ("--neurons", 25, "--size", 1)

TWO_BLOCKS = """
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {0, 0, 1, 1, 1, 1};
Coherence;
Physical Surface("base") = {5}; Physical Surface("lid") = {11};
Physical Surface("walls") = {1:4, 7:10};
Physical Volume("metal") = {1}; Physical Volume("foam") = {2};
Mesh.MeshSizeMin = 2; Mesh.MeshSizeMax = 2;
"""
TWO_BLOCKS_PROBLEM = """
materials: {metal: {diffusion: 1000}}
equation: {source: manufactured}
boundary:
  base: {value: manufactured}
  lid: {transfer: 3, flux: manufactured}
  walls: {flux: manufactured}
exact: sin(x + y/2) + exp(x - y) * (z - 1) * if(z < 1, 0.001, 1)
"""

SQUARE_POINTS = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0.4, 0.6, 0]]
SQUARE_TRIANGLES = [[0, 1, 4], [1, 2, 4], [4, 3, 2], [3, 0, 4]]
SQUARE_LINES = [[0, 1], [1, 2], [2, 3], [3, 0]]


class MeshCase(TestCase):
    def problem(self, mesh, rest=HARMONIC):
        return self.write("problem.yaml", f"domain: {{mesh: '{mesh.name}'}}\n{rest}")

    def gmsh(self, script, *options):
        path = self.folder / "made.msh"
        subprocess.run(["gmsh", self.write("made.geo", script), *options, "-o", path], check=True,
                       stdout=subprocess.DEVNULL)
        return path

    def square(self, points=SQUARE_POINTS, binary=False):
        path = self.folder / "square.msh"
        tags = [numpy.full(4, 1), numpy.full(4, 2)]
        meshio.Mesh(numpy.array(points, float),
                    [("line", SQUARE_LINES), ("triangle", SQUARE_TRIANGLES)],
                    cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
                    field_data={"wall": numpy.array([1, 1])}).write(path, "gmsh22", binary=binary)
        return path

    def refuses(self, mesh, *fragments):
        self.assert_refused(run("check", self.problem(mesh)), mesh.name, *fragments)


class Shapes(MeshCase):
    def test_a_round_hole_and_a_round_inclusion_keep_their_digits(self):
        for name in ("hole", "inclusion"):
            report = solve(EXAMPLES / f"{name}.yaml", "--size", 0.3, "--neurons", 144)
            self.assertLess(report["error"]["l2"], 1e-8, name)

    def test_a_disk_in_any_units_and_far_from_the_origin(self):
        for radius, centre in ((2e-6, 0), (3e3, 5e6)):
            problem = self.write("disk.yaml", f"""
                domain: {{disk: {{center: [{centre}, {-centre}], radius: {radius}}}}}
                equation: {{source: 1}}
                boundary: {{rim: {{value: 0}}}}""")
            report = solve(problem, "--size", radius, "--neurons", 100)
            self.assertAlmostEqual(report["integral"] / (math.pi * radius**4 / 8), 1, delta=1e-9)

    def test_ranks_make_the_same_mesh_and_leave_no_files(self):
        problem, temporary = self.write("disk.yaml", DISK + HARMONIC), self.folder / "temporary"
        temporary.mkdir()
        one, three = (solve(problem, "--size", 0.4, "--neurons", 100, ranks=ranks,
                            env={"TMPDIR": temporary}) for ranks in (None, 3))
        self.assertEqual(one["subdomains"], three["subdomains"])
        self.assertLess(three["error"]["l2"], 1e-9)
        self.assertEqual(list(temporary.glob("ddelm*")), [])

    def test_faults_of_shapes_and_probes_are_named(self):
        square = "rectangle: [[0, 0], [1, 1]]"
        for text, *fragments in (
                ("domain: {polygon: [[0, 0], [1, 1], [1, 0], [0, 1]]}", "crosses", "(0.5, 0.5)"),
                (f"domain: {{{square}, holes: [disk: {{center: [3, 0], radius: 1}}]}}",
                 "hole1 lies outside"),
                (DISK + "probes: [[0.8, 0.8]]", "probe", "outside"),
                (f"domain: {{mesh: {self.square().name}}}\nprobes: [[1.01, 0]]", "probe",
                 "outside")):
            problem = self.write("bad.yaml", f"{text}\n{HARMONIC}")
            self.assert_refused(run("solve", problem, *FEW), "bad.yaml:", *fragments)


class Files(MeshCase):
    def assert_ring_solved(self, mesh):
        report = solve(self.problem(mesh, RING_PROBLEM), "--neurons", 100)
        self.assertEqual(list(report["boundary_flux"]), ["bore", "outer rim", "cuts"])
        self.assertAlmostEqual(report["boundary_flux"]["bore"] / RING_FLUX, 1, delta=3e-8)

    def test_each_version_as_text_and_binary(self):
        for version, *options in (("msh22",), ("msh22", "-bin", "-string", "Mesh.RecombineAll=1;"),
                                  ("msh41", "-save_parametric"), ("msh41", "-bin", "-save_all")):
            with self.subTest(version=version, options=options):
                self.assert_ring_solved(
                    self.gmsh(RING, "-2", "-order", "6", "-format", version, *options))

    def test_a_geo_file_is_curved_unless_it_says_otherwise(self):
        self.assert_ring_solved(self.write("-a $(b); c.geo", RING))
        straight = self.write("straight.geo", RING + "Mesh.ElementOrder = 1;\n")
        report = solve(self.problem(straight, "boundary: {default: {value: 1}}"), "--neurons", 64)
        self.assertAlmostEqual(report["integral"], 6 * math.sin(math.pi / 8), delta=1e-10)

    def test_a_geo_file_gives_the_mesh_that_gmsh_alone_makes_of_it(self):
        (self.folder / "my parts").mkdir()
        self.write("my parts/ring.geo", RING)
        optimized = "Mesh.ElementOrder = 3; Mesh.HighOrderThresholdMin = 0.99;\n"
        for script in (RING, 'Include "my parts/ring.geo";\n', RING + "Mesh 2; RefineMesh;\n",
                       RING + "Mesh.ElementOrder = 3; Mesh 2;\n", RING + "Abort;\nLine(1) = ;\n",
                       *(f"{RING}{optimized}Mesh.HighOrderOptimize = {i};\n" for i in (1, 2, 3))):
            with self.subTest(script.replace(RING, "")):
                made = self.gmsh(script, "-3", "-order", "8", "-bin")
                ours, theirs = (solve(self.problem(mesh), "--neurons", 16, "--method", "direct")
                                for mesh in (self.write('a "b".geo', script), made))
                self.assertEqual(ours["error"], theirs["error"])

    def test_meshio_writes_them(self):
        for binary in (False, True):
            report = solve(self.problem(self.square(binary=binary)), "--neurons", 100)
            self.assertEqual(report["subdomains"], 12)
            self.assertLess(report["error"]["l2"], 1e-9)
        ring = meshio.read(self.gmsh(RING, "-2", "-order", "2"), "gmsh")
        ring.write(self.folder / "again.msh", "gmsh")
        report = report_of("check", self.problem(self.folder / "again.msh", RING_PROBLEM))
        self.assertEqual(report["domain"]["blocks"], 48)

    def test_the_cylinder_of_hexahedra(self):
        report = solve(EXAMPLES / "cylinder.yaml", "--neurons", 400)
        self.assertEqual(report["subdomains"], 5)
        self.assertLess(report["error"]["l2"], 1e-7)

    def test_truncated(self):
        for options in ((), ("-bin",)):
            whole = self.gmsh(RING, "-2", *options).read_bytes()
            self.refuses(self.write("cut.msh", whole[:len(whole) * 3 // 4]), "truncated")

    def test_inverted(self):
        self.refuses(self.square([*SQUARE_POINTS[:4], [1.2, 0.5, 0]]), "inverted", "elements")

    def test_the_wrong_dimension(self):
        self.refuses(self.gmsh(RING, "-1"), "wrong dimension", "only lines")
        self.refuses(self.square([[x, y, x] for x, y, _ in SQUARE_POINTS]), "surface in space")

    def test_other_files(self):
        self.refuses(self.folder / "absent.msh", "No such file")
        self.refuses(self.folder / "absent.geo", "No such file")
        self.refuses(self.write("wrong.geo", "Point(1) = {0, 0, 0};\nLine(1) = ;\n"), "line 2")
        self.refuses(self.gmsh(RING, "-2", "-format", "msh40"), "version 4 ")
        self.assert_refused(run("check", self.problem(self.write("part.stl", ""))),
                            ".msh or a .geo")


class Tetrahedra(MeshCase):
    """A mesh that is finer than the accuracy needs gets a smaller network."""

    def solve_blocks(self, accuracy, **options):
        mesh = self.gmsh(TWO_BLOCKS, "-3")
        report = solve(self.problem(mesh, TWO_BLOCKS_PROBLEM), "--accuracy", accuracy, **options)
        self.assertLess(report["error"]["l2"], accuracy)
        self.assertLess(report["error"]["l2"], 10 * report["estimate"])
        return report

    def test_the_network_grows_with_the_accuracy_before_any_cell_is_split(self):
        loose, tight = self.solve_blocks(1e-4), self.solve_blocks(1e-8, ranks=2)
        self.assertLessEqual(loose["sizes"]["neurons"], 120)
        self.assertGreater(tight["sizes"]["neurons"], loose["sizes"]["neurons"])
        self.assertEqual(tight["subdomains"], loose["subdomains"])

    def test_the_time_limit_also_ends_the_first_solve(self):
        """This method would need ten thousand iterations, and many times the 2 s that it gets."""
        finer = TWO_BLOCKS.replace("= 2;", "= 0.35;") + "MeshSize{:} = 0.35;\n"
        problem = self.problem(self.gmsh(finer, "-3"), TWO_BLOCKS_PROBLEM)
        result = run("solve", problem, "--method", "ddelm", "--tolerance", 1e-14,
                     "--accuracy", 1e-4, "--max-seconds", 0.1, "--json", ranks=2)
        self.assertEqual(result.returncode, 3)
        self.assertIn("--max-seconds ran out in the first solve", result.stderr)
        self.assertFalse(json.loads(result.stdout)["converged"])


class Program(MeshCase):
    def stand_in(self, script):
        """The variables with which this script, or nothing, stands in for gmsh."""
        self.temporary, path = self.folder / "temporary", os.environ["PATH"]
        self.temporary.mkdir(exist_ok=True)
        if script:
            self.write("gmsh", f"#!/bin/sh\nPATH='{path}'\n{script}\n").chmod(0o755)
        return {"PATH": f"{self.folder}:{path}" if script else self.folder,
                "TMPDIR": self.temporary}

    def with_gmsh(self, script, *fragments, env=None):
        result = run("solve", self.write("disk.yaml", DISK + HARMONIC), *FEW,
                     env={**self.stand_in(script), **(env or {})})
        self.assert_refused(result, "disk.yaml:1:", *fragments, status=1)
        self.assertEqual(list(self.temporary.glob("ddelm*")), [])

    def test_the_order_is_raised_only_after_meshing(self):
        """From Gmsh 4.14 on, the last step of meshing takes many minutes at a high order."""
        log = self.folder / "log"
        env = self.stand_in(f"exec gmsh \"$@\" -v 4 >'{log}'")
        for rest, order in (("", 8), ("Mesh.ElementOrder = 5;\n", 5), ("Mesh 2;\n", 8)):
            report_of("check", self.problem(self.write("ring.geo", RING + rest)), env=env)
            *meshing, curving = re.split(r"\d+ nodes \d+ elements", log.read_text())
            self.assertNotIn("Meshing order", "".join(meshing))
            self.assertTrue(meshing and f"Meshing order {order}" in curving, curving)

    def test_missing(self):
        self.with_gmsh(None, "gmsh was not found", "install")

    def test_failing(self):
        self.with_gmsh("echo no libGLU >&2; exit 127", "status 127", "no libGLU")
        self.with_gmsh("kill -TERM $$", "signal", "Terminated")
        self.with_gmsh("exit 0", "wrote no mesh")

    def test_hanging(self):
        number = self.folder / "number"
        self.with_gmsh(f"echo $$ >'{number}'; exec sleep 100", "within 1 s",
                       env={"DDELM_GMSH_SECONDS": 1})
        self.assertFalse(os.path.exists(f"/proc/{int(number.read_text())}"))

    def test_max_seconds_ends_it(self):
        env = self.stand_in("exec sleep 100")
        geometry = f"domain: {{mesh: {self.write('ring.geo', RING).name}}}\n"
        for domain, rest, options, ranks in (
                (geometry, "solver: {max-seconds: 999}", ["--max-seconds", 1], None),
                (geometry, "solver: {max-seconds: 1}", [], 2),
                (DISK, "", ["--max-seconds", 1, *FEW], None)):
            with self.subTest(domain=domain, rest=rest):
                result = run("solve", self.write("p.yaml", domain + HARMONIC + rest), *options,
                             env=env, ranks=ranks)
                self.assert_refused(result, "Gmsh could not mesh", status=1)
                self.assertEqual(result.stderr.count("--max-seconds ran out"), 1)

    def test_its_time_is_taken_from_max_seconds(self):
        """The stand-in spends all that time, and then hands over a mesh that is too coarse."""
        mesh = self.gmsh(RING, "-2", "-order", "2")
        env = self.stand_in(
            f"sleep 0.6; while [ \"$1\" != -o ]; do shift; done; cat '{mesh}' >\"$2\"")
        problem = self.problem(self.write("ring.geo", RING), HARMONIC.replace("(y)", "(60*y)"))
        result = run("solve", problem, "--max-seconds", 0.6, "--json", env=env)
        self.assertEqual(result.returncode, 3, result.stderr)
        self.assertIn("would pass --max-seconds", result.stderr)
        self.assertEqual(json.loads(result.stdout)["subdomains"], 48)

    def read_soon(self, pipe):
        self.assertTrue(select.select([pipe], [], [], 60)[0], "the pipe stays open and silent")
        return pipe.read(100)

    def test_it_ends_with_us_on_any_signal_and_leaves_nothing(self):
        """The signal goes to ddelm alone, and the stand-in holds a pipe open while it lives."""
        path = self.folder / "pipe"
        os.mkfifo(path)
        env = environment(self.stand_in(
            f"trap '' INT TERM HUP; exec >'{path}'; echo started; exec sleep 100"))
        for problem in (self.write("disk.yaml", DISK + HARMONIC),
                        self.problem(self.write("ring.geo", RING))):
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
                with (self.subTest(problem=problem.name, signal=number),
                      open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb", 0) as pipe):
                    process = subprocess.Popen(
                        command("solve", problem), env=env,
                        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
                    self.addCleanup(process.kill)
                    self.assertEqual(self.read_soon(pipe), b"started\n")
                    process.send_signal(number)
                    self.assertEqual(process.wait(60), -number)
                    self.assertEqual(self.read_soon(pipe), b"")
                    self.assertEqual(os.listdir(self.temporary), [])
