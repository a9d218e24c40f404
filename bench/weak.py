#!/usr/bin/env python3
"""The model of docs/parallel.md: the time of a solve on P ranks of one core, with 256 independent
bases on each. Its rates come from real runs, and its fronts from StarPU's fake ranks. It needs two
otherwise idle cores."""
import argparse
import math
import sys
from dataclasses import dataclass, replace
from typing import Callable, Iterable

from command import EXAMPLES, Refused, Report, mpirun, print_table, run
from tracing import Traced, traced

REPEATS = 5
ONE_CORE = {"STARPU_NCPU": 1}
ONE_RANK: list[str] = []
TWO_RANKS = mpirun(2, "--bind-to", "core")
# Assumed of a cluster's network: seconds, and bytes a second.
LATENCY, BANDWIDTH = 2e-6, 1e10
# An iteration has two coarse solves of two passes each, four exchanges and two dot products. The
# residuals before and after CG are about so many more iterations.
PASSES, EXCHANGES, DOTS, RESTARTS = 4, 4, 2, 3
HOPS_OF_A_PAIR = PASSES + EXCHANGES + 2 * DOTS
HIGHEST_STRIP = 256
DELTA = ("delta_flux", "delta_gram", "delta_transpose")


def problem(columns: int, rows: int, neurons: int = 256, points: int = 20) -> list[object]:
    return ["solve", EXAMPLES / "sinexp.yaml", "--subdomains", f"{columns}x{rows}", "--neurons",
            neurons, "--points", points, "--basis", "independent", "--method", "nn"]


def fastest(solve: Callable[[], Report]) -> Report:
    return min((solve() for _ in range(REPEATS)), key=lambda each: float(each["seconds"]["solve"]))


@dataclass(frozen=True)
class Rates:
    """In seconds. The first three are for 256 subdomains."""
    once: float  # all but the iterations
    iteration: float
    delta: float  # the part of that which the coarse solves overlap
    iterations: int
    flop: float  # of a large front's factorization
    byte: float  # of a large factor, in one pass
    message: float  # for each of its two ranks
    task: float
    latency: float = LATENCY

    def hop(self) -> float:
        return 2 * self.message + self.task + self.latency


def measure_rates() -> Rates:
    local = min((traced(problem(16, 16), 1) for _ in range(REPEATS)),
                key=lambda each: float(each.report["seconds"]["solve"]))
    iteration, count = local.iteration_seconds(), local.report["iterations"]
    large = ["solve", EXAMPLES / "cube.yaml", "--subdomains", 10, "--neurons", 56, "--method", "nn"]
    fronts = min((traced(large, 1) for _ in range(REPEATS)),
                 key=lambda each: float(each.report["seconds"]["coarse"]))
    work = fronts.report["work"]
    # With next to no work, an iteration is its tasks and its messages.
    tiny = [*problem(4, 4, 30, 7), "--tolerance", 1e-14]
    alone, pair = (min((traced(tiny, 1, launcher=launcher) for _ in range(REPEATS)),
                       key=Traced.iteration_seconds) for launcher in (ONE_RANK, TWO_RANKS))
    task = alone.iteration_seconds() / alone.report["per_iteration"]["tasks"]
    tasks = pair.report["per_iteration"]["tasks"]
    return Rates(
        once=local.report["seconds"]["solve"] - (count + RESTARTS) * iteration, iteration=iteration,
        delta=local.work_seconds(*DELTA), iterations=count,
        flop=fronts.report["seconds"]["coarse"] / work["coarse_flops_per_rank"][0],
        byte=fronts.work_seconds("coarse_solve", "coarse_branch") / PASSES
        / work["coarse_bytes_per_rank"][0],
        message=(pair.iteration_seconds() - task * tasks) / (2 * HOPS_OF_A_PAIR), task=task)


def factor_seconds(rates: Rates, front: Report) -> float:
    pivots, rows, members = front["pivots"], front["rows"], front["members"]
    rest = rows - pivots
    flops = pivots * (pivots**2 / 3 + pivots * rest + rest**2) / members
    # The strips of pivots wait for each other, and each member needs all panels.
    chain = pivots**2 * min(HIGHEST_STRIP, pivots) * (members > 1)
    # Only the root's inverse has no further front to hide behind.
    inverse = pivots**3 / 3 / members * (rest == 0)
    moved = 8 * (rows**2 / members + rows * pivots * (members > 1))
    return float(rates.flop * (flops + chain + inverse) + moved * (1 / BANDWIDTH + rates.byte)
                 + rates.hop() * (1 + pivots / HIGHEST_STRIP))


def pass_seconds(rates: Rates, fronts: list[Report]) -> float:
    """A head takes a message from each of its children's members, and sends one to each of its own.
    """
    seconds, below = 0.0, 1
    for front in fronts:
        members = front["members"]
        seconds += (rates.byte * front["busiest_bytes"] + rates.task
                    + rates.hop() * (1 + (members > 1))
                    + rates.message * (2 * below - 2 + max(members - 2, 0)))
        below = members
    return seconds


@dataclass
class Forecast:
    local: float
    setup: float
    coarse: float
    waiting: float

    def total(self) -> float:
        return self.local + self.setup + self.coarse + self.waiting


def forecast(rates: Rates, ranks: int, fronts: list[Report], setup: float = 0,
             load: float = 1) -> Forecast:
    """`load` is a rank's subdomains over 256."""
    peers = min(ranks - 1, 4)
    waiting = (max(PASSES * pass_seconds(rates, fronts) - load * rates.delta, 0)
               + EXCHANGES * (rates.hop() + 2 * rates.message * (peers - 1)) * (ranks > 1)
               + DOTS * 2 * math.log2(ranks) * rates.hop())
    count = rates.iterations + RESTARTS
    return Forecast(load * (rates.once + count * rates.iteration), setup,
                    sum(factor_seconds(rates, front) for front in fronts), count * waiting)


def fake(side: int, rank: int) -> Report:
    return run([*problem(16 * side, 16 * side), "--max-iterations", 1],
               {**ONE_CORE, "STARPU_MPI_FAKE_SIZE": side * side, "STARPU_MPI_FAKE_RANK": rank})


def inner_ranks(side: int) -> Iterable[int]:
    """The root's head, and ranks whose fronts have neighbours on the most sides."""
    count = side * side
    return {count // 2, count // 4 - 1, 3 * count // 16 + (side > 4) * (3 * count // 64)}


def chain_bytes(report: Report) -> float:
    work = report["work"]
    return float(work["coarse_subtree"]["bytes"]
                 + sum(front["busiest_bytes"] for front in work["shared_fronts"]))


def whole_bytes(side: int) -> float:
    """Of the same coarse factor on one rank, which is only analysed."""
    report = run(["solve", EXAMPLES / "sinexp.yaml", "--subdomains", 16 * side, "--neurons", 36,
                  "--method", "nn", "--max-iterations", 1], {"STARPU_DISABLE_KERNELS": 1})
    return float(report["work"]["coarse_bytes_per_rank"][0])


def scale(rates: Rates) -> None:
    rows = []
    least = fastest(lambda: fake(2, 0))["seconds"]["solve"]
    for side in (4, 8, 16, 32):
        ranks = side * side
        reports = [fake(side, rank) for rank in inner_ranks(side)]
        setup = max(fastest(lambda: fake(side, ranks // 2))["seconds"]["solve"] - least, 0)
        worst = max((forecast(rates, ranks, report["work"]["shared_fronts"], setup)
                     for report in reports), key=Forecast.total)
        rows.append([
            ranks, f"{max(report['peak_memory_bytes'] for report in reports) / 1e6:.0f}",
            f"{max(map(chain_bytes, reports)) / whole_bytes(side):.2%}",
            f"{max(report['per_iteration']['messages'] for report in reports):.0f}",
            *(f"{seconds:.2f}" for seconds in vars(worst).values()),
            f"{worst.local / worst.total():.0%}"])
    print_table(["ranks", "MB", "chain", "messages", "local s", "set-up s", "coarse factor s",
                 "waiting s", "efficiency"], rows)


def check(rates: Rates, round_trip: float) -> None:
    rows = []
    for launcher, columns, height in ((ONE_RANK, 24, 24), (TWO_RANKS, 32, 16),
                                      (TWO_RANKS, 32, 32)):
        real = fastest(lambda: run(problem(columns, height), ONE_CORE, launcher))
        ranks, fronts = real["ranks"], real["work"]["shared_fronts"]
        own, load = replace(rates, iterations=real["iterations"]), columns * height / ranks / 256
        rows.append([f"{columns}×{height}", ranks, f"{real['seconds']['solve']:.2f}",
                     f"{forecast(own, ranks, fronts, load=load).total():.2f}"])
    delayed = forecast(replace(own, latency=round_trip / 2), ranks, fronts, load=load)
    rows.append([f"the same over a round trip of {1e3 * round_trip:g} ms", ranks, "",
                 f"{delayed.total():.2f}"])
    print_table(["subdomains", "ranks", "real s", "model s"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--round-trip", type=float, default=2.4, metavar="MS",
                        help="as bench/two-hosts.sh prints it")
    round_trip = 1e-3 * parser.parse_args().round_trip
    rates = measure_rates()
    print(f"{1e-9 / rates.flop:.0f} Gflop/s and {1e-9 / rates.byte:.0f} GB/s in fronts; "
          f"{1e6 * rates.message:.1f} µs a message and {1e6 * rates.task:.1f} µs a task; "
          f"{rates.iterations} iterations of {1e3 * rates.iteration:.2f} ms\n")
    check(rates, round_trip)
    scale(rates)


if __name__ == "__main__":
    try:
        main()
    except Refused as failure:
        sys.exit(str(failure))
