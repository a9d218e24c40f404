#!/usr/bin/env python3
"""Measures how ddelm scales with workers, ranks and subdomains. Each ratio is from one run of this
script, with its two sides taken in turn. It needs two otherwise idle cores and about 4 GB."""
import argparse
import statistics
import sys
from typing import Callable, Sequence

from command import EXAMPLES, Refused, Report, mpirun, print_table, run
from tracing import traced

SOLVE: list[object] = ["solve", EXAMPLES / "sinexp.yaml"]
REPEATS = 3


def sizes(side: int, neurons: int, points: int, basis: str) -> list[object]:
    return ["--subdomains", side, "--neurons", neurons, "--points", points, "--basis", basis,
            "--method", "nn"]


def independent(side: int) -> list[object]:
    return [*SOLVE, *sizes(side, 256, 20, "independent")]


def note(reports: Sequence[Report]) -> str:
    return " (the machine was busy)" if any(report["disturbed"] for report in reports) else ""


def factor() -> None:
    """The factor phase on one worker, two workers and two one-core ranks."""
    ways: dict[str, tuple[int, list[str]]] = {
        "1 worker": (1, []), "2 workers": (2, []),
        "2 ranks of 1 worker": (1, mpirun(2, "--bind-to", "core"))}
    rounds = [[run([*independent(32), "--max-iterations", 1], {"STARPU_NCPU": workers}, launcher)
               for workers, launcher in ways.values()] for _ in range(REPEATS)]
    seconds = [[report["seconds"]["factor"] for report in reports] for reports in rounds]
    print_table(["32×32 independent bases", "factor seconds", "speed-up"], [
        [name, f"{statistics.median(times[i] for times in seconds):.2f}",
         f"{statistics.median(times[0] / times[i] for times in seconds):.2f}"
         + note([reports[i] for reports in rounds])] for i, name in enumerate(ways)])


def memory() -> None:
    """The largest rank's peak memory above that of a run with next to nothing to do."""
    above = {}
    for ranks in (1, 4):
        launcher = mpirun(ranks, "--bind-to", "none")
        idle, busy = (run(arguments, launcher=launcher)["peak_memory_bytes"]
                      for arguments in ([*SOLVE, *sizes(1, 4, 3, "shared")], independent(32)))
        above[ranks] = busy - idle
    print_table(["32×32 independent bases", "MB above idle", "share"], [
        [f"{ranks} ranks", f"{size / 1e6:.0f}", f"{size / above[1]:.1%}"]
        for ranks, size in above.items()])


def overlap() -> None:
    """The coarse solve's overlap with the delta products, on two workers."""
    rows = []
    for option in ("--no-overlap=false", "--no-overlap"):
        runs = [traced([*independent(32), option], 2) for _ in range(REPEATS)]
        rows.append([
            option,
            f"{statistics.median(each.summary['coarse_overlap'] for each in runs):.2f}",
            f"{statistics.median(each.report['seconds']['iterate'] for each in runs):.3f}"
            + note([each.report for each in runs])])
    print_table(["32×32 independent bases", "coarse overlap", "iterate seconds"], rows)


def coarse() -> None:
    """The coarse problem on one worker. Its size follows from the number of subdomains alone."""
    rows = []
    for side in (16, 32, 64, 128, 256):
        solve = traced([*SOLVE, *sizes(side, 64, 8, "shared")], 1)
        report, both = solve.report, solve.work_seconds("coarse_solve", "coarse_branch")
        rows.append([f"{side}×{side}", report["coarse_unknowns"],
                     f"{report['seconds']['coarse']:.3f}",
                     f"{1e3 * both / 2:.2f}" + note([report]),
                     report["iterations"], f"{report['error']['l2']:.1e}",
                     f"{report['peak_memory_bytes'] / 1e6:.0f}"])
    print_table(["subdomains", "coarse unknowns", "factor s", "solve ms", "iterations", "L2", "MB"],
                rows)


def main() -> None:
    parts: dict[str, Callable[[], None]] = {
        part.__name__: part for part in (factor, memory, overlap, coarse)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=list(parts), help="only this one")
    chosen = parser.parse_args().part
    for name in [chosen] if chosen else parts:
        print(f"{parts[name].__doc__}\n")
        parts[name]()


if __name__ == "__main__":
    try:
        main()
    except Refused as failure:
        sys.exit(str(failure))
