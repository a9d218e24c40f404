"""The DOLFINx peer. bench/race/peer.py starts it, and describes the requests and the answers.

usage: python dolfinx_peer.py PROBLEM POINTS.csv
"""
import contextlib
import json
import sys
import time
from typing import Any, Iterator, Mapping

import basix.ufl
import dolfinx
import numpy
import ufl
from dolfinx import fem, geometry, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

from dolfinx_meshes import WORLD, make_mesh, start_gmsh
from dolfinx_problems import PROBLEMS, Array, Cellwise, Coefficient, Field, Problem

COMPILER = {"cffi_extra_compile_args": ["-O3", "-march=native", "-ffast-math"], "timeout": 900}


class Stopwatch:
    def __init__(self) -> None:
        WORLD.barrier()
        self.start = time.perf_counter()

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        since = time.perf_counter()
        yield
        self.start += time.perf_counter() - since

    def seconds(self) -> float:
        return float(WORLD.allreduce(time.perf_counter() - self.start, MPI.MAX))


def at_nodes(space: Any, field: Field) -> Any:
    """Evaluates once for each unknown, and not once for each cell that shares it."""
    function = fem.Function(space)
    function.x.array[:] = field(space.tabulate_dof_coordinates().T)
    return function


def coefficient(space: Any, given: Coefficient) -> Any:
    if isinstance(given, Cellwise):
        return at_nodes(fem.functionspace(space.mesh, ("DG", 0)), given.field)
    return at_nodes(space, given) if callable(given) else fem.Constant(space.mesh, float(given))


def boundary_facets(grid: Any, where: Field) -> Array:
    return mesh.locate_entities_boundary(grid, grid.topology.dim - 1, where)


def weak_form(problem: Problem, space: Any, order: int) -> tuple[Any, Any]:
    grid = space.mesh
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    # The least rules that keep the order of convergence.
    is_affine_simplex = grid.ufl_domain().is_piecewise_linear_simplex_domain()
    dx = ufl.dx(metadata={"quadrature_degree": 2 * order})
    stiff = ufl.dx(metadata={"quadrature_degree": 2 * order - 2 * is_affine_simplex})
    matrix = coefficient(space, problem.diffusion) * ufl.inner(ufl.grad(u), ufl.grad(v)) * stiff
    load = coefficient(space, problem.source) * v * dx
    if problem.cooled:
        sides = [boundary_facets(grid, cooling.where) for cooling in problem.cooled]
        facets = numpy.concatenate(sides)
        marks = numpy.repeat(numpy.arange(len(sides), dtype=numpy.int32), list(map(len, sides)))
        tags = mesh.meshtags(grid, grid.topology.dim - 1, numpy.sort(facets),
                             marks[numpy.argsort(facets)])
        ds = ufl.ds(domain=grid, subdomain_data=tags, metadata={"quadrature_degree": 2 * order})
        for mark, cooling in enumerate(problem.cooled):
            matrix += cooling.transfer * u * v * ds(mark)
            if cooling.ambient:
                load += cooling.transfer * cooling.ambient * v * ds(mark)
    return matrix, load


def conditions(problem: Problem, space: Any) -> list[Any]:
    if not problem.held:
        return []
    held = fem.locate_dofs_topological(space, space.mesh.topology.dim - 1,
                                       boundary_facets(space.mesh, problem.held))
    value = fem.Function(space)
    value.x.array[held] = problem.value(space.tabulate_dof_coordinates()[held].T)
    return [fem.dirichletbc(value, held)]


def make_solver(matrix: Any, request: Mapping[str, str]) -> Any:
    solver = PETSc.KSP().create(WORLD)
    matrix.setOption(PETSc.Mat.Option.SPD, True)
    solver.setOperators(matrix)
    name, inverse = request["solver"], solver.getPC()
    if name in ("mumps", "cholmod"):
        solver.setType("preonly")
        inverse.setType("cholesky")
        # CHOLMOD has no parallel form.
        inverse.setFactorSolverType(name if WORLD.size == 1 else "mumps")
    else:
        solver.setType("cg")
        solver.setTolerances(rtol=float(request["tolerance"]), max_it=3000)
        inverse.setType({"amg": "hypre", "ssor": "sor"}[name])
    return solver


def solve(name: str, problem: Problem, request: Mapping[str, str]) -> tuple[Any, float]:
    """The solution, and the seconds that it took without making the element and the forms' code."""
    order, watch = int(request["order"]), Stopwatch()
    grid = make_mesh(name, request, problem.contains)
    with watch.paused():
        element = basix.ufl.element("Lagrange", grid.basix_cell(), order)
    space = fem.functionspace(grid, element)
    forms, held = weak_form(problem, space, order), conditions(problem, space)
    with watch.paused():
        bilinear, linear = (fem.form(form, jit_options=COMPILER) for form in forms)
    matrix = petsc.assemble_matrix(bilinear, bcs=held)
    matrix.assemble()
    load = petsc.assemble_vector(linear)
    petsc.apply_lifting(load, [bilinear], bcs=[held])
    load.ghostUpdate(addv=PETSc.InsertMode.ADD, mode=PETSc.ScatterMode.REVERSE)
    petsc.set_bc(load, held)
    u, solver = fem.Function(space), make_solver(matrix, request)
    solver.solve(load, u.x.petsc_vec)
    u.x.scatter_forward()
    seconds = watch.seconds()
    for used in (solver, matrix, load):
        used.destroy()
    return u, seconds


def sample(u: Any, points: Array) -> Array:
    """Minus infinity at a point that no cell holds."""
    grid = u.function_space.mesh
    points = numpy.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    tree = geometry.bb_tree(grid, grid.topology.dim, padding=1e-12)
    cells = geometry.compute_colliding_cells(grid, geometry.compute_collisions_points(tree, points),
                                             points)
    own = [i for i in range(len(points)) if len(cells.links(i))]
    values = numpy.full(len(points), -numpy.inf)
    values[own] = u.eval(points[own], numpy.array([cells.links(i)[0] for i in own], numpy.int32),
                         tol=1e-11, maxit=50).ravel()
    WORLD.Allreduce(MPI.IN_PLACE, values, MPI.MAX)
    return values


def main() -> None:
    name, points = sys.argv[1], numpy.loadtxt(sys.argv[2], delimiter=",", skiprows=1)
    problem = PROBLEMS[name]()
    start_gmsh()
    while line := WORLD.bcast(sys.stdin.readline() if WORLD.rank == 0 else None):
        request = dict(word.split("=", 1) for word in line.rstrip("\n").split("\t"))
        u, seconds = solve(name, problem, request)
        answer = {"version": dolfinx.__version__, "seconds": seconds,
                  "unknowns": u.function_space.dofmap.index_map.size_global,
                  "values": sample(u, points).tolist()}
        if WORLD.rank == 0:
            print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
