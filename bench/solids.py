#!/usr/bin/env python3
"""Checks the solver in three dimensions, beyond `accuracy.py --solids`. Exit status 1 means a
missed target."""
import argparse
import itertools
import math
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Callable

from command import EXAMPLES, ROOT, Refused, Report, print_table, read_columns, run, write_points

# The two-point Gauss rule on [-1, 1], graded towards the singular edges.
BREAKS = sorted(sign * x for sign in (-1, 1) for x in (1, 0.9, 0.5, 0.2, 0.06, 0.015, 0.003))
BREAKS.insert(len(BREAKS) // 2, 0)
LINE = [((low + high) / 2 + side * (high - low) / math.sqrt(12), high - low)
        for low, high in zip(BREAKS, BREAKS[1:]) for side in (-1, 1)]


def iterations(folder: Path, seconds: float) -> bool:
    """At fixed neurons, 12×12×12 subdomains may take 1.5 times the iterations of 4×4×4."""
    reports = [run(["solve", EXAMPLES / "cube.yaml", "--subdomains", side, "--neurons", 300,
                    "--points", 8, "--method", "nn"]) for side in (4, 12)]
    print_table(["subdomains", "status", "iterations", "L2", "seconds"], [
        [report["subdomains"], report["status"], report["iterations"],
         f"{report['error']['l2']:.1e}", f"{report['seconds']['solve']:.1f}"]
        for report in reports])
    few, many = (int(report["iterations"]) for report in reports)
    return many <= 1.5 * few and all(report["converged"] for report in reports)


def tetrahedra(folder: Path, seconds: float) -> bool:
    """The cylinder, meshed by curved tetrahedra, is to reach 1e-6."""
    shutil.copy(ROOT / "bench" / "trial" / "tetrahedra.geo", folder / "cylinder.geo")
    report = run(["solve", shutil.copy(EXAMPLES / "cylinder.yaml", folder), "--accuracy", 1e-6])
    print_table(["subdomains", "status", "estimate", "L2", "seconds"], [
        [report["subdomains"], report["status"], f"{report['estimate']:.1e}",
         f"{report['error']['l2']:.1e}", f"{report['seconds']['solve']:.1f}"]])
    return bool(report["status"] == 0 and report["error"]["l2"] <= 1e-6)


def fichera(folder: Path, seconds: float) -> bool:
    """Fichera's corner is to reach 1e-4. Asked for 1e-10, it is to stop in time with status 3, and
    an estimate within 10 times its distance from a finer run. That takes about 5 GB."""
    rule = [(point, math.prod(weights))
            for point, weights in (zip(*nodes) for nodes in itertools.product(LINE, repeat=3))
            if min(point) < 0]
    write_points(folder / "points.csv", [point for point, _ in rule])

    def solve(accuracy: float, limit: float, seed: int) -> tuple[Report, list[float]]:
        report = run(["solve", EXAMPLES / "fichera.yaml", "--accuracy", accuracy, "--max-seconds",
                      limit, "--seed", seed, "--at", folder / "points.csv", "-o", folder / "u.csv"])
        values = read_columns(folder / "u.csv", ["u"])
        return report, [math.sqrt(weight) * u for (_, weight), (u,) in zip(rule, values)]

    runs = [solve(1e-4, 5 * seconds, 0), solve(1e-10, seconds, 0), solve(3e-5, 5 * seconds, 1)]
    easy, stopped, finest = reports = [report for report, _ in runs]
    distances = [math.dist(values, runs[-1][1]) / math.hypot(*runs[-1][1]) for _, values in runs]
    print_table(["accuracy", "status", "subdomains", "seconds", "estimate", "from the last"], [
        [f"{report['accuracy']:.0e}", report["status"], report["subdomains"],
         f"{report['seconds']['solve']:.1f}", f"{report['estimate']:.1e}", f"{distance:.1e}"]
        for report, distance in zip(reports, distances)])
    if finest["estimate"] > min(easy["estimate"], stopped["estimate"]) / 2:
        print("The last run is hardly finer than the others, and cannot judge them.")
        return False
    return bool(easy["status"] == 0 and distances[0] <= 1e-4
                and stopped["status"] == 3 and stopped["seconds"]["solve"] <= seconds
                and distances[1] / 10 <= stopped["estimate"] <= 10 * distances[1])


def main() -> int:
    parts: dict[str, Callable[[Path, float], bool]] = {
        part.__name__: part for part in (iterations, tetrahedra, fichera)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=list(parts), help="only this one")
    parser.add_argument("--max-seconds", type=float, default=60, metavar="S",
                        help="for the run of Fichera's corner that must stop (default 60)")
    options = parser.parse_args()
    missed = False
    for name in [options.part] if options.part else parts:
        print(" ".join(str(parts[name].__doc__).split()), end="\n\n", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            met = parts[name](Path(folder), options.max_seconds)
        print("Met.\n" if met else "MISSED.\n")
        missed |= not met
    return int(missed)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Refused as failure:
        sys.exit(str(failure))
