#!/usr/bin/env python3
"""Races the fronts against MUMPS on the same coarse matrices, on one rank and on two. MUMPS is that
of the DOLFINx peer, with the better of two orderings. It needs two otherwise idle cores."""
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from command import EXAMPLES, Refused, Report, mpirun, print_table, run, run_program
from race.installed import SOURCES, Installation, default_folder

REPEATS = 3
ORDERINGS = {"Scotch": 3, "METIS": 5}
CASES: dict[str, list[object]] = {
    "`nn`, 128×128": [EXAMPLES / "sinexp.yaml", "--subdomains", 128, "--neurons", 64, "--method",
                      "nn"],
    "`nn`, 12×12×12": [EXAMPLES / "cube.yaml", "--subdomains", 12, "--neurons", 56, "--method",
                       "nn"],
    "`direct`, 48×48": [EXAMPLES / "sinexp.yaml", "--subdomains", 48, "--method", "direct"],
    "energy fit, 8×8×8": [EXAMPLES / "cube.yaml", "--subdomains", 8, "--neurons", 120, "--fit",
                          "energy"]}
FACTORING = ("coarse_factor", "front_pack", "front_assemble", "front_eliminate", "front_contribute",
             "front_invert")
SOLVING = ("coarse_solve", "coarse_branch")


def write_matrices(case: list[object], folder: Path) -> Path:
    library, path = folder / "coarse_matrices.so", folder / "matrices"
    subprocess.run(["cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-I/usr/include/suitesparse",
                    SOURCES / "coarse_matrices.c", "-o", library], check=True)
    run(["solve", *case, "--sparse-solver", "cholmod"],
        {"LD_PRELOAD": library, "COARSE_MATRICES": path})
    return path


def ours(case: list[object], ranks: int, folder: Path) -> Report:
    path = folder / "trace.json"
    report = run(["solve", *case, "--trace", path], {"STARPU_NCPU": 1},
                 mpirun(ranks, "--bind-to", "core") if ranks > 1 else [])
    events = json.loads(path.read_text(encoding="utf-8"))["traceEvents"]
    tasks = [event for event in events if event["ph"] == "X"]
    factoring = [task for task in tasks if task["name"] in FACTORING]
    span = (max(task["ts"] + task["dur"] for task in factoring)
            - min(task["ts"] for task in factoring))
    # The first solve ends where its result is accepted.
    accepted = min(task["ts"] for task in tasks if task["name"] == "coarse_accept")
    solving = sum(task["dur"] for task in tasks
                  if task["name"] in SOLVING and task["ts"] < accepted)
    return {"factor": report["seconds"]["coarse"] if ranks == 1 else 1e-6 * span,
            "solve": 1e-6 * solving, "flops": sum(report["work"]["coarse_flops_per_rank"])}


def theirs(peer: Installation, matrices: Path, ranks: int, ordering: int) -> Report:
    launcher = [peer.prefix / "bin" / "mpiexec", "--bind-to", "core", "-n", ranks]
    result = run_program([*launcher, peer.prefix / "bin" / "python", "-B",
                          SOURCES / "mumps_peer.py", matrices, ordering], peer.environment())
    if not result["residual"] < 1e-6:
        raise Refused(f"MUMPS left a residual of {result['residual']:.1e}", 1)
    return result


def least(results: list[Report], key: str) -> float:
    return min(float(result[key]) for result in results)


def race(peer: Installation, case: list[object], folder: Path) -> list[str]:
    matrices = write_matrices(case, folder)
    results = {ranks: ([ours(case, ranks, folder) for _ in range(REPEATS)],
                       [theirs(peer, matrices, ranks, ordering) for ordering in ORDERINGS.values()])
               for ranks in (1, 2)}
    return [" / ".join(f"{scale * least(side, key):.3g}" for side in results[ranks])
            for ranks, key, scale in ((1, "flops", 1e-9), (1, "factor", 1e3), (2, "factor", 1e3),
                                      (1, "solve", 1e3))]


def main() -> None:
    peer = Installation("DOLFINx", default_folder())
    if not peer.exists():
        sys.exit(f"MUMPS comes with the DOLFINx peer: {peer.how_to_install()}")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    rows = []
    for name, case in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            rows.append([name, *race(peer, case, Path(folder))])
    print_table(["fronts / MUMPS", "Gflop", "factor, ms", "on 2 ranks, ms", "a solve, ms"], rows)


if __name__ == "__main__":
    try:
        main()
    except Refused as failure:
        sys.exit(str(failure))
