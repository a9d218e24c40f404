"""The peer: high-order finite elements from DOLFINx, solved by MUMPS's Cholesky factorization.

usage: mpirun -n 2 python3 peer.py CASE ACCURACY CELLS:ORDER... [--search]

Prints every run as JSON. A time covers mesh, space, data, assembly and solve, and is the best of
several in one process, so that it holds neither start-up nor the compilation of the forms.
"""
import argparse
import json
import math
import re
import time
from dataclasses import dataclass
from typing import Any, Callable, Optional

import numpy
import ufl
from dolfinx import fem, geometry, mesh
from dolfinx.fem.petsc import LinearProblem
from mpi4py import MPI

from command import EXAMPLES

Array = Any
Field = Callable[[Array], Array]

WORLD = MPI.COMM_WORLD
COMPILER = {"cffi_extra_compile_args": ["-O3", "-march=native", "-ffast-math"], "timeout": 900}
SOLVER = {"ksp_type": "preonly", "pc_type": "cholesky", "pc_factor_mat_solver_type": "mumps"}
SAMPLES = 2000
# Repeats go on for this long, within these counts.
REPEAT_SECONDS, FEWEST_REPEATS, MOST_REPEATS = 2, 2, 15
# A run this near the best one's time is timed again with repeats.
CONTENDER = 1.3


@dataclass
class Problem:
    source: Field
    boundary: Field
    points: Array
    reference: Array
    diffusion: Optional[Field] = None


def eigenfunction(dimension: int, eigenvalue: float, u: Field) -> Problem:
    points = numpy.random.default_rng(0).random((SAMPLES, dimension))
    return Problem(lambda x: eigenvalue * u(x), u, points, u(points.T))


def random_field(name: str) -> Problem:
    path = EXAMPLES / "paper" / f"{name}.yaml"
    terms = numpy.array(
        re.findall(r"(\S+)\*sin\((\S+)\*x (\S+)\*y (\S+)\)", path.read_text(encoding="utf-8")),
        float)

    def field(x: Array) -> Array:
        # In pieces that fit the cache.
        return numpy.concatenate([
            numpy.sin(piece @ terms[:, 1:3].T + terms[:, 3]) @ terms[:, 0]
            for piece in numpy.array_split(x[:2].T, x.shape[1] // 512 + 1)])

    table = numpy.loadtxt(path.with_suffix(".csv"), delimiter=",", skiprows=1)
    problem = Problem(field, lambda x: 0 * x[0], table[:, :2], table[:, 2])
    if name == "rho32":
        problem.source = lambda x: 1 + 0 * x[0]
        problem.diffusion = lambda x: numpy.tanh(field(x)) + 1.1
    return problem


def load(name: str) -> Problem:
    sin, cos, exp = numpy.sin, numpy.cos, numpy.exp
    if name == "sinexp":
        return eigenfunction(2, 4 * math.pi**2 - 1, lambda x: sin(2 * math.pi * x[0]) * exp(x[1]))
    if name == "waves":
        return eigenfunction(2, 130**2 + 110**2, lambda x: sin(130 * x[0]) * cos(110 * x[1]))
    if name == "cube":
        return eigenfunction(3, 224, lambda x: sin(12 * x[0]) * cos(9 * x[1]) * exp(x[2]))
    return random_field(name)


def solve(problem: Problem, cells: int, order: int) -> Any:
    dimension = problem.points.shape[1]
    grid = (mesh.create_unit_square(WORLD, cells, cells, mesh.CellType.quadrilateral)
            if dimension == 2 else
            mesh.create_unit_cube(WORLD, cells, cells, cells, mesh.CellType.hexahedron))
    space = fem.FunctionSpace(grid, ("Lagrange", order))
    nodes = space.tabulate_dof_coordinates().T

    def at_nodes(field: Field) -> Any:
        function = fem.Function(space)
        function.x.array[:] = field(nodes)
        return function

    grid.topology.create_connectivity(dimension - 1, dimension)
    fixed = fem.locate_dofs_topological(space, dimension - 1,
                                        mesh.exterior_facet_indices(grid.topology))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    dx = ufl.dx(metadata={"quadrature_degree": 2 * order + 2 * bool(problem.diffusion)})
    diffusion = at_nodes(problem.diffusion) if problem.diffusion else 1
    return LinearProblem(diffusion * ufl.inner(ufl.grad(u), ufl.grad(v)) * dx,
                         at_nodes(problem.source) * v * dx,
                         [fem.dirichletbc(at_nodes(problem.boundary), fixed)],
                         petsc_options=SOLVER, jit_params=COMPILER).solve()


def relative_error(problem: Problem, u: Any) -> float:
    grid, dimension = u.function_space.mesh, problem.points.shape[1]
    points = numpy.pad(problem.points, ((0, 0), (0, 3 - dimension)))
    boxes = geometry.compute_collisions(geometry.BoundingBoxTree(grid, dimension), points)
    cells = geometry.compute_colliding_cells(grid, boxes, points)
    own = [i for i in range(len(points)) if len(cells.links(i))]
    values = u.eval(points[own], [cells.links(i)[0] for i in own]).ravel()
    wanted = problem.reference[own]
    return math.sqrt(WORLD.allreduce(sum((values - wanted)**2)) / WORLD.allreduce(sum(wanted**2)))


@dataclass
class Run:
    cells: int
    order: int
    error: float = math.nan
    seconds: float = math.inf

    def time(self, problem: Problem) -> "Run":
        WORLD.barrier()
        start = time.perf_counter()
        u = solve(problem, self.cells, self.order)
        self.seconds = min(self.seconds, WORLD.allreduce(time.perf_counter() - start, MPI.MAX))
        if math.isnan(self.error):
            self.error = relative_error(problem, u)
        return self


def fewest_cells(problem: Problem, first: Run, accuracy: float) -> list[Run]:
    """The runs on the way to the coarsest mesh that is accurate enough at this order."""
    runs = [first]
    failing, passing = 1, math.inf
    while True:
        last = runs[-1]
        if last.error <= accuracy:
            passing = last.cells
        else:
            failing = last.cells
        if passing - failing <= 1:
            return runs
        guess = math.ceil(last.cells * (last.error / accuracy)**(1 / (last.order + 1)))
        cells = int(min(max(guess, failing + 1), passing - 1))
        runs.append(Run(cells, last.order).time(problem))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case")
    parser.add_argument("accuracy", type=float)
    parser.add_argument("settings", nargs="+", metavar="CELLS:ORDER")
    parser.add_argument("--search", action="store_true", help="vary the cells at each order")
    options = parser.parse_args()
    problem = load(options.case)
    runs = []
    for setting in options.settings:
        cells, order = map(int, setting.split(":"))
        solve(problem, 2, order)
        first = Run(cells, order).time(problem)
        runs += fewest_cells(problem, first, options.accuracy) if options.search else [first]
    accurate = [run for run in runs if run.error <= options.accuracy]
    best = min((run.seconds for run in accurate), default=0)
    for run in accurate:
        repeats = min(max(int(REPEAT_SECONDS / run.seconds), FEWEST_REPEATS), MOST_REPEATS)
        for _ in range(repeats if run.seconds <= CONTENDER * best else 0):
            run.time(problem)
    if WORLD.rank == 0:
        print(json.dumps({"runs": [vars(run) for run in runs]}))


if __name__ == "__main__":
    main()
