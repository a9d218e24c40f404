"""Factors [H Dᵀ; D -I] from a file of coarse_matrices.c with MUMPS, and prints its times as JSON.
usage: mumps_peer.py FILE ORDERING, with the number that MUMPS gives the ordering."""
import json
import sys
import time
from typing import Any, BinaryIO, Callable

import numpy as np
from mpi4py import MPI
from petsc4py import PETSc

SOLVES = 5


def read_triplets(file: BinaryIO) -> tuple[int, Any, Any, Any]:
    rows, _, count = map(int, np.fromfile(file, np.uint64, 3))
    return (rows, np.fromfile(file, np.int32, count), np.fromfile(file, np.int32, count),
            np.fromfile(file, np.float64, count))


def augmented(path: str) -> Any:
    with open(path, "rb") as file:
        values, hi, hj, h = read_triplets(file)
        fluxes, di, dj, d = read_triplets(file)
    own = np.arange(values, values + fluxes, dtype=np.int32)
    entries = [np.concatenate(parts)[:None if MPI.COMM_WORLD.rank == 0 else 0] for parts in (
        (hi, di + values, dj, own), (hj, dj, di + values, own), (h, d, d, -np.ones(fluxes)))]
    matrix = PETSc.Mat().create()
    matrix.setSizes((values + fluxes, values + fluxes))
    matrix.setType("aij")
    matrix.setPreallocationCOO(entries[0], entries[1])
    matrix.setValuesCOO(entries[2])
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    matrix.setOption(PETSc.Mat.Option.SPD, fluxes == 0)
    return matrix


def seconds_of(action: Callable[[], object]) -> float:
    MPI.COMM_WORLD.Barrier()
    start = time.perf_counter()
    action()
    MPI.COMM_WORLD.Barrier()
    return time.perf_counter() - start


def main() -> None:
    matrix = augmented(sys.argv[1])
    solver = PETSc.PC().create()
    solver.setType("cholesky")
    solver.setFactorSolverType("mumps")
    solver.setOperators(matrix)
    solver.setFactorSetUpSolverType()
    factor = solver.getFactorMatrix()
    factor.setMumpsIcntl(7, int(sys.argv[2]))
    # Its orderings, unlike the fronts', need its pivoting, and room for that.
    factor.setMumpsIcntl(14, 100)
    both = seconds_of(solver.setUp)
    # With the same pattern, a second set-up only factors.
    matrix.scale(2)
    factoring = seconds_of(solver.setUp)
    solution, load = matrix.createVecs()
    load.setRandom()
    solving = min(seconds_of(lambda: solver.apply(load, solution)) for _ in range(SOLVES))
    residual = (matrix * solution - load).norm() / load.norm()
    if MPI.COMM_WORLD.rank == 0:
        print(json.dumps({"analysis": both - factoring, "factor": factoring, "solve": solving,
                          "flops": factor.getMumpsRinfog(3), "residual": residual}))


if __name__ == "__main__":
    main()
