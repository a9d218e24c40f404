"""The meshes of the DOLFINx peer: a grid, a file, or Gmsh's graded triangles."""
import functools
import itertools
from typing import Any, Mapping

import basix.ufl
import gmsh
import numpy
import ufl
from dolfinx import mesh
from mpi4py import MPI

from dolfinx_problems import Array, Field

WORLD = MPI.COMM_WORLD
PIPES, PIPE_RADIUS = (0.06, 0.18, 0.30), 0.012
# The elements at a singular point are as wide as `smallest` to this power.
SINGULAR_POINTS: dict[str, dict[tuple[float, float], float]] = {
    "floor": {},
    "lshape": {(1, 1): 1, **dict.fromkeys([(0, 0), (2, 0), (2, 1), (1, 2), (0, 2)], 1 / 3)},
    "t4": {(0.6, 0): 1},
}


def start_gmsh() -> None:
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)


@functools.cache
def geometry_element(shape: str, order: int, dimension: int) -> Any:
    return basix.ufl.element("Lagrange", shape, order, basix.LagrangeVariant.equispaced,
                             shape=(dimension,))


def from_arrays(element: Any, vertices: Array, cells: Array) -> Any:
    """Rank 0 supplies the mesh, and DOLFINx deals it out."""
    count = None if WORLD.rank == 0 else 0
    return mesh.create_mesh(WORLD, cells[:count].astype(numpy.int64), ufl.Mesh(element),
                            vertices[:count])


def grid(cuts: list[Array], contains: Field) -> Any:
    dimension = len(cuts)
    vertices = numpy.stack(numpy.meshgrid(*cuts, indexing="ij"), -1)
    numbers = numpy.arange(vertices[..., 0].size).reshape(vertices.shape[:-1])
    corners = itertools.product((slice(-1), slice(1, None)), repeat=dimension)
    cells = numpy.stack([numbers[corner[::-1]].ravel() for corner in corners], -1)
    vertices = vertices.reshape(-1, dimension)
    cells = cells[contains(vertices[cells].mean(1).T)]
    shape = "quadrilateral" if dimension == 2 else "hexahedron"
    return from_arrays(geometry_element(shape, 1, dimension), vertices, cells)


def from_gmsh(order: int) -> Any:
    """Unlike DOLFINx's own reader, this takes any order, needs no groups, and builds no tags."""
    dimension, model = gmsh.model.getDimension(), gmsh.model.mesh
    tags, coordinates, _ = model.getNodes(returnParametricCoord=False)
    vertices = numpy.zeros((tags.max(), dimension))
    vertices[tags - 1] = coordinates.reshape(-1, 3)[:, :dimension]
    shape = "triangle" if dimension == 2 else "tetrahedron"
    element, kind = geometry_element(shape, order, dimension), model.getElementType(shape, order)
    # The two number a cell's nodes differently.
    nodes = model.getElementProperties(kind)[4].reshape(-1, dimension)
    places = abs(element.basix_element.points[:, None] - nodes).sum(-1).argmin(1)
    cells = model.getElementsByType(kind)[1].reshape(-1, len(nodes))[:, places] - 1
    return from_arrays(element, vertices, numpy.ascontiguousarray(cells))


def read(path: str) -> Any:
    gmsh.clear()
    gmsh.open(path)
    return from_gmsh(1)


def draw(name: str) -> None:
    occ = gmsh.model.occ
    if name == "floor":
        pipes = [(2, occ.addDisk(x, 0.07, 0, PIPE_RADIUS, PIPE_RADIUS)) for x in PIPES]
        screed = occ.cut([(2, occ.addRectangle(0, 0.04, 0, 0.36, 0.09))], pipes)[0]
        occ.fragment(screed, [(2, occ.addRectangle(0, 0, 0, 0.36, 0.04))])
    elif name == "lshape":
        occ.cut([(2, occ.addRectangle(0, 0, 0, 2, 2))], [(2, occ.addRectangle(1, 1, 0, 1, 1))])
    else:
        occ.addRectangle(0, 0, 0, 0.6, 1)
    occ.synchronize()


def triangulate(name: str, size: float, smallest: float, order: int) -> Any:
    """`smallest` is the width of the elements at singular points and on circles."""
    gmsh.clear()
    draw(name)
    singular, fields = SINGULAR_POINTS[name], gmsh.model.mesh.field
    for (x, y), power in singular.items():
        fields.setString(fields.add("MathEval"), "F",
                         f"{smallest**power:.12f} + 0.9*Sqrt((x-{x})^2 + (y-{y})^2)")
    if singular:
        least = fields.add("Min")
        fields.setNumbers(least, "FieldsList", range(1, least))
        fields.setAsBackgroundMesh(least)
    options = {"MeshSizeMax": size, "MeshSizeFromPoints": 0, "LcIntegrationPrecision": 1e-3,
               "MeshSizeFromCurvature": round(2 * numpy.pi * PIPE_RADIUS / smallest),
               "MeshSizeExtendFromBoundary": not singular, "RandomFactor": 1e-13}
    for option, value in options.items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.generate(2)
    if name != "floor":
        return from_gmsh(1)
    gmsh.model.mesh.setOrder(order)
    return from_gmsh(order)


def make_mesh(name: str, request: Mapping[str, str], contains: Field) -> Any:
    if "file" in request:
        return read(request["file"])
    if "size" in request:
        return triangulate(name, float(request["size"]), float(request["smallest"]),
                           int(request["order"]))
    return grid([numpy.array(request[axis].split(","), float) for axis in "xyz" if axis in request],
                contains)
