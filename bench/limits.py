#!/usr/bin/env python3
"""Measures how near ddelm comes to the machine's limits on two cores, and how it grows, and
rewrites that table of docs/performance.md. Exit status 1 means a missed target."""
import argparse
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from typing import Callable, Iterator, Sequence

from command import EXAMPLES, ROOT, Refused, Report, print_table, run, run_program, table
from page import rewrite_page
from race.installed import Installation, default_folder
from race.result import repeats
from tracing import traced

SINEXP = EXAMPLES / "sinexp.yaml"
PAIRS = 7


@dataclass
class Measure:
    name: str
    detail: str
    figure: str
    target: str
    is_met: bool


def solve(side: int, neurons: int, basis: str) -> list[object]:
    return ["solve", SINEXP, "--subdomains", side, "--neurons", neurons, "--basis", basis,
            "--method", "nn"]


def fastest(reports: Sequence[Report]) -> Report:
    return min(reports, key=lambda report: float(report["seconds"]["solve"]))


def repeat_in_turn(commands: Sequence[Sequence[object]], cores: int) -> list[list[Report]]:
    """The reports of each command. They take turns, so that the machine's drift hits all alike."""
    def one_round() -> list[Report]:
        return [run(arguments, {"STARPU_NCPU": cores}) for arguments in commands]

    first = one_round()
    count = repeats(min(report["seconds"]["total"] for report in first))
    return [list(reports) for reports in zip(first, *(one_round() for _ in range(count - 1)))]


def against_machine(name: str, limit: str, unit: str, target: float, cores: int,
                    own_rate: Callable[[], float]) -> Measure:
    """A shared host drifts within seconds, so the two take turns, and the median pair counts."""
    def machine_rate() -> float:
        return float(run_program([sys.executable, ROOT / "bench" / "machine.py", limit],
                                 {"OPENBLAS_NUM_THREADS": cores})["rate"])

    pairs = [(machine_rate(), own_rate()) for _ in range(PAIRS)]
    pairs.sort(key=lambda pair: pair[1] / pair[0])
    shares = [own / machine for machine, own in pairs]
    (machine, own), share = pairs[PAIRS // 2], shares[PAIRS // 2]
    return Measure(name, f"{own / 1e9:.0f} and {machine / 1e9:.0f} {unit}",
                   f"{share:.0%} ({shares[0]:.0%} to {shares[-1]:.0%})", f"≥ {target:.0%}",
                   share >= target)


def factor_rate(side: int, neurons: int, target: float, cores: int) -> Measure:
    def rate() -> float:
        report = run(solve(side, neurons, "independent"), {"STARPU_NCPU": cores})
        return float(report["work"]["qr_flops"] / report["seconds"]["factor"])

    return against_machine(f"factor phase against DGEMM, {side}×{side} of {neurons}", "flops",
                           "Gflop/s", target, cores, rate)


def iteration_rate(side: int, neurons: int, cores: int) -> Measure:
    def rate() -> float:
        solved = traced(solve(side, neurons, "independent"), cores)
        return float(solved.report["work"]["iteration_bytes"] / solved.iteration_seconds())

    return against_machine(f"an iteration against memory bandwidth, {side}×{side} of {neurons}",
                           "bandwidth", "GB/s", 0.7, cores, rate)


def idle_share() -> Measure:
    idle = traced(solve(32, 256, "independent"), 2).summary["idle_fraction"]
    return Measure("idle share of two workers, 32×32 of 256", "", f"{idle:.1%}", "≤ 15%",
                   idle <= 0.15)


def growth(cores: int) -> Iterator[Measure]:
    small, large = map(fastest, repeat_in_turn([solve(side, 144, "shared") for side in (32, 100)],
                                               cores))
    times = [report["seconds"]["solve"] for report in (small, large)]
    sizes = [report["peak_memory_bytes"] / 1e6 for report in (small, large)]
    yield Measure("32×32 to 100×100 subdomains of 144: time",
                  f"{times[0]:.3f} and {times[1]:.2f} s",
                  f"{times[1] / times[0]:.1f}×", "≤ 15×", times[1] <= 15 * times[0])
    yield Measure("the same: peak memory", f"{sizes[0]:.0f} and {sizes[1]:.0f} MB",
                  f"{sizes[1] / sizes[0]:.1f}×", "≤ 12×", sizes[1] <= 12 * sizes[0])
    huge = run(solve(256, 64, "shared"), {"STARPU_NCPU": cores})
    error, size = huge["error"]["l2"], huge["peak_memory_bytes"] / 1e9
    yield Measure("256×256 subdomains of 64: peak memory",
                  f"error {error:.0e} in {huge['seconds']['solve']:.1f} s", f"{size:.2f} GB",
                  "≤ 3 GB at 1e-8", huge["status"] == 0 and error <= 1e-8 and size <= 3)


def start_up(dolfinx: Installation, cores: int) -> Measure:
    def import_seconds() -> float:
        start = time.perf_counter()
        subprocess.run([dolfinx.prefix / "bin" / "python", "-c", "import dolfinx"], check=True,
                       env=dolfinx.environment())
        return time.perf_counter() - start

    peer = min(import_seconds() for _ in range(3))
    ours = min(report["seconds"]["total"] - report["seconds"]["solve"]
               for report in repeat_in_turn([["solve", SINEXP]], cores)[0][1:])
    return Measure("importing DOLFINx against our time outside the solve",
                   f"{peer:.2f} and {ours:.3f} s", f"{peer / ours:.1f}×", "≥ 4×", peer >= 4 * ours)


def measure_limits(cores: int) -> Iterator[Measure]:
    yield factor_rate(8, 1024, 0.6, cores)
    yield factor_rate(32, 256, 0.4, cores)
    yield iteration_rate(32, 256, cores)
    yield iteration_rate(24, 640, cores)
    yield idle_share()
    yield from growth(cores)
    dolfinx = Installation("DOLFINx", default_folder())
    if dolfinx.exists():
        yield start_up(dolfinx, cores)
    else:
        print(f"Skipping the start-up: DOLFINx is missing. To install it:\n"
              f"  {dolfinx.how_to_install()}", file=sys.stderr)


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    measures = list(measure_limits(min(len(os.sched_getaffinity(0)), 2)))
    header = ["measure", "measured", "result"]
    rows = [[measure.name, measure.detail, measure.figure] for measure in measures]
    print_table([*header, "target"], [[*row, measure.target + ", **missed**" * (not measure.is_met)]
                                      for row, measure in zip(rows, measures)])
    rewrite_page({"limits": table(header, rows)})
    return int(not all(measure.is_met for measure in measures))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Refused as failure:
        sys.exit(str(failure))
