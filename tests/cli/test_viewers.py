"""What other programs make of our files: VTK, meshio, XML parsers and Graphviz."""
import json
import struct
import unittest
import xml.etree.ElementTree as ElementTree

import harness
import stored_format
from harness import EXAMPLES, output_of, report_of, run, solve
from samples import CUT, GRADED, PLANE, SOLID

try:
    import meshio
    import numpy
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
    from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader
except ImportError:
    meshio = None


def arrays_of(data):
    return {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i))
            for i in range(data.GetNumberOfArrays())}


@unittest.skipUnless(meshio, "this Python lacks VTK or meshio")
class ViewerCase(harness.TestCase):
    def read_with_vtk(self, path):
        in_pieces = path.suffix == ".pvtu"
        reader = vtkXMLPUnstructuredGridReader() if in_pieces else vtkXMLUnstructuredGridReader()
        sizes = vtkCellSizeFilter()
        complaints = []
        for event in ["ErrorEvent", "WarningEvent"]:
            reader.AddObserver(event, lambda *what: complaints.append(what))
        reader.SetFileName(str(path))
        sizes.SetInputConnection(reader.GetOutputPort())
        sizes.Update()
        self.assertEqual(complaints, [])
        return sizes.GetOutput()


class Vtu(ViewerCase):
    def check(self, sample, flatness, ranks=None):
        path, d = self.folder / "u.vtu", sample.dimension
        report = solve(self.write("p.yaml", sample.text), "-o", path, ranks=ranks)
        grid, mesh = self.read_with_vtk(path), meshio.read(path)
        at_points, in_cells = arrays_of(grid.GetPointData()), arrays_of(grid.GetCellData())
        points = vtk_to_numpy(grid.GetPoints().GetData())
        corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 2**d)
        same, close = numpy.testing.assert_array_equal, numpy.testing.assert_allclose

        same(mesh.points, points)
        same(mesh.cells_dict["quad" if d == 2 else "hexahedron"], corners)
        for name in ["u", "gradient", "flux", "error"]:
            same(mesh.point_data[name], at_points[name])
        for name in ["subdomain", "rank", "region"]:
            same(mesh.cell_data[name][0], in_cells[name])

        where, u = points.T[:d], at_points["u"]
        region = numpy.empty(len(points))
        region[corners] = in_cells["region"][:, None]
        gradient = at_points["gradient"].T
        close(u, sample.exact(numpy, *where), rtol=0, atol=2e-5)
        close(at_points["error"], u - sample.exact(numpy, *where), rtol=0, atol=1e-13)
        close(gradient[:d], sample.gradient(numpy, *where), rtol=0, atol=2e-3)
        close(at_points["flux"].T, -sample.diffusion(region, *where) * gradient, rtol=1e-12)

        middles = points[corners].mean(axis=1).T[:d]
        close(u[corners].mean(axis=1), sample.exact(numpy, *middles), rtol=0,
              atol=flatness * numpy.ptp(u))
        same(in_cells["region"], (middles[0] > 1) & (sample is PLANE))
        sizes = in_cells["Area" if d == 2 else "Volume"]
        self.assertGreater(sizes.min(), 0)
        self.assertAlmostEqual(sizes.sum(), sample.measure, delta=2e-4)
        self.assertEqual([len(set(in_cells["subdomain"][in_cells["rank"] == rank]))
                          for rank in range(ranks or 1)], report["subdomains_per_rank"])
        self.assertEqual(arrays_of(grid.GetFieldData())["estimate"], [report["estimate"]])

    def test_a_plane_with_a_hole_and_two_materials(self):
        self.check(PLANE, 2e-4, ranks=2)

    def test_subdomains_of_several_levels(self):
        self.check(GRADED, 2e-4)

    def test_a_solid(self):
        self.check(SOLID, 2e-3)

    def test_subdomains_that_are_cut_along_single_axes(self):
        self.check(CUT, 2e-3)

    def test_a_plate_without_an_exact_solution_has_neither_flux_nor_error(self):
        path = self.folder / "u.vtu"
        solve(EXAMPLES / "clamped.yaml", "--subdomains", 2, "--neurons", 100, "-o", path)
        self.assertEqual(set(meshio.read(path).point_data), {"u", "gradient"})


class Pieces(ViewerCase):
    def content(self, path):
        """All arrays, cell by cell in the order of the subdomains."""
        grid = self.read_with_vtk(path)
        in_cells = arrays_of(grid.GetCellData())
        order = numpy.argsort(in_cells["subdomain"], kind="stable")
        corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(len(order), -1)
        at_points = {**arrays_of(grid.GetPointData()),
                     "points": vtk_to_numpy(grid.GetPoints().GetData())}
        return {**{name: array[order] for name, array in in_cells.items()},
                **{name: array[corners[order]] for name, array in at_points.items()},
                **arrays_of(grid.GetFieldData())}

    def check(self, problem, *options, ranks=None, name="u"):
        index, whole = self.folder / f"{name}.pvtu", self.folder / "whole.vtu"
        report = solve(problem, *options, "-o", index, "-o", whole, ranks=ranks)
        numpy.testing.assert_equal(self.content(index), self.content(whole))
        for rank, count in enumerate(report["subdomains_per_rank"]):
            cells = arrays_of(self.read_with_vtk(self.folder / f"{name}_{rank}.vtu").GetCellData())
            self.assertEqual(set(cells.get("rank", [])), {rank} if count else set())
        return report

    def test_three_ranks_write_what_one_file_has(self):
        self.check(self.write("p.yaml", GRADED.text), ranks=3)

    def test_one_rank_under_an_awkward_name_and_a_stored_solution(self):
        stored = self.folder / "u.ddelm"
        self.check(self.write("p.yaml", SOLID.text), "-o", stored, name="<&\"Δ%s" + 120 * "u")
        report_of("eval", stored, "-o", self.folder / "e.pvtu")
        numpy.testing.assert_equal(self.content(self.folder / "e.pvtu"),
                                   self.content(self.folder / "whole.vtu"))

    def test_a_rank_without_a_subdomain(self):
        report = self.check(EXAMPLES / "clamped.yaml", "--subdomains", "2x1", "--neurons", 100,
                            ranks=3)
        self.assertIn(0, report["subdomains_per_rank"])

    def test_one_full_disk_leaves_every_old_file(self):
        for full in ["u_1.vtu", "u.pvtu"]:
            old = [self.write(name, "old") for name in {"u.pvtu", "u_0.vtu", "u_1.vtu"} - {full}]
            (self.folder / full).unlink(missing_ok=True)
            (self.folder / full).symlink_to("/dev/full")
            result = run("solve", EXAMPLES / "sinexp.yaml", "--subdomains", 2, "-o", "u.pvtu",
                         ranks=2, cwd=self.folder)
            self.assertEqual(result.returncode, 1)
            self.assertEqual(result.stderr.count(f"{full}: cannot be written: No space"), 1)
            self.assertEqual([path.read_text() for path in old], ["old", "old"])
            self.assertEqual(len(list(self.folder.iterdir())), 3)
            (self.folder / full).unlink()

    def test_pieces_are_checked_before_the_solve(self):
        (self.folder / "v_1.vtu").mkdir()
        for words, ranks, complaint in [(["-ov.pvtu"], 2, "v_1.vtu: cannot be written"),
                                        (["-o./u_3.vtu", "-ou.pvtu"], None, "piece of u.pvtu"),
                                        (["-ou\t.pvtu"], None, "control characters")]:
            self.assert_refused(run("solve", EXAMPLES / "sinexp.yaml", *words, ranks=ranks,
                                    cwd=self.folder), complaint)


class Text(ViewerCase):
    TITLE = "\"/><a>]]> --> &amp; '\\N %s %n $(x) =1+1, 열 Δu"
    REGION = "<b> \"&\" %d"

    def test_a_title_and_a_name_stay_text(self):
        problem = {"title": self.TITLE,
                   "domain": {"rectangle": [[0, 0], [2, 1]],
                              "regions": {self.REGION: {"rectangle": [[0, 0], [1, 1]]}}},
                   "equation": {"source": 1}, "boundary": {"default": {"value": 0}}}
        report = solve(self.write("p.json", json.dumps(problem)), "--size", 1, "--neurons", 36,
                       "-ou.vtu", "-ou.svg", "-ou.pdf", "-ou.ddelm", "--trace", "t.json",
                       "--dag", "g.dot", "--plot", "subdomains", cwd=self.folder)
        self.assertEqual(report["title"], self.TITLE)
        self.assertEqual(report_of("eval", self.folder / "u.ddelm")["title"], self.TITLE)
        stored = stored_format.Solution((self.folder / "u.ddelm").read_bytes())
        self.assertEqual((stored.title, stored.regions), (self.TITLE, [self.REGION]))

        path, name = self.folder / "u.vtu", f"region {self.REGION}"
        self.assertEqual(ElementTree.parse(path).find("UnstructuredGrid").get("title"), self.TITLE)
        self.assertEqual(meshio.read(path).field_data[name], [1])
        self.assertEqual(arrays_of(self.read_with_vtk(path).GetFieldData())[name], [1])

        report_of("trace", "t.json", "-o", "gantt.svg", cwd=self.folder)
        graph = output_of("dot", "-Tsvg", self.folder / "g.dot")
        for drawing in [graph, (self.folder / "gantt.svg").read_bytes()]:
            self.assertIn(self.TITLE, "".join(ElementTree.fromstring(drawing).itertext()))
        self.assertIsNone(ElementTree.parse(self.folder / "u.svg").find(".//{*}a"))


class Pictures(harness.TestCase):
    def test_each_plot_goes_to_its_own_picture(self):
        for sample, plots in [
            (PLANE, ["u", "error", "gradient", "subdomains", "history", "cut:0,0.5,2,0.5"]),
            (SOLID, ["u", "u@x=0.75", "error@y=0", "subdomains", "cut:0,0,0,1,0.5,0.5"]),
        ]:
            paths = [self.folder / f"{i}.png" for i in range(len(plots))]
            solve(self.write("p.yaml", sample.text), *(f"-o{path}" for path in paths),
                  *(f"--plot={plot}" for plot in plots))
            pictures = {path.read_bytes() for path in paths}
            self.assertEqual(len(pictures), len(plots))
            for picture in pictures:
                signature, width, height = struct.unpack_from(">8s8xII", picture)
                self.assertEqual(signature, b"\x89PNG\r\n\x1a\n")
                self.assertTrue(500 < width < 1600 and 500 < height < 1600, (width, height))
