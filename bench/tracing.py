"""A solve with its trace, for the benchmarks that look inside an iteration.

As a command, it sets `ddelm trace --workers N` on one-worker traces against real runs on N workers,
and fails if a median is off by more than a quarter.
"""
import argparse
import json
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from command import EXAMPLES, Report, print_table, run

MICROSECOND = 1e-6
TOLERANCE = 0.25
CASES = ["sinexp.yaml --subdomains 32x32 --basis independent --method nn",
         "sinexp.yaml --subdomains 64x64",
         "sinexp.yaml --subdomains 1 --neurons 2048",
         "cube.yaml", "chip.yaml", "peak.yaml", "lshape.yaml"]


@dataclass
class Traced:
    report: Report
    summary: Report
    iterations: list[list[Report]]  # the tasks of each

    def iteration_seconds(self) -> float:
        """The median time from the end of one iteration to that of the next."""
        ends = [max(task["ts"] + task["dur"] for task in tasks) for tasks in self.iterations]
        return MICROSECOND * float(statistics.median(b - a for a, b in zip(ends, ends[1:])))

    def work_seconds(self, *codelets: str) -> float:
        """The median over the iterations of these codelets' time, on all workers together."""
        return MICROSECOND * float(statistics.median(
            sum(task["dur"] for task in tasks if task["name"] in codelets)
            for tasks in self.iterations))


def traced(arguments: Sequence[object], cores: int, questions: Sequence[object] = (),
           launcher: Sequence[object] = ()) -> Traced:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "trace.json"
        report = run([*arguments, "--trace", path], {"STARPU_NCPU": cores}, launcher)
        iterations: dict[int, list[Report]] = {}
        for event in json.loads(path.read_text(encoding="utf-8"))["traceEvents"]:
            if event["ph"] == "X" and event["args"].get("iteration"):
                iterations.setdefault(event["args"]["iteration"], []).append(event)
        return Traced(report, run(["trace", path, *questions]),
                      [iterations[i] for i in sorted(iterations)])


def spread(seconds: Sequence[float]) -> str:
    return f"{statistics.median(seconds):.3f} ({min(seconds):.3f}-{max(seconds):.3f})"


def try_prediction(case: str, workers: int, repeats: int) -> tuple[float, list[str]]:
    """The prediction's relative error, and a row of the table."""
    problem, *options = case.split()
    solve = ["solve", EXAMPLES / problem, *options]
    # A virtual machine is many times slower to hand out memory that nobody has used lately.
    run(solve)
    pairs = [(traced(solve, 1, ["--workers", workers]), traced(solve, workers))
             for _ in range(repeats)]
    alone = [one.summary["makespan"] for one, _ in pairs]
    predicted = [one.summary["predicted_makespan"] for one, _ in pairs]
    real = [many.summary["makespan"] for _, many in pairs]
    error = statistics.median(predicted) / statistics.median(real) - 1
    disturbed = sum(solved.report["disturbed"] for pair in pairs for solved in pair)
    return error, [case, spread(alone), spread(predicted), spread(real), f"{error:+.0%}",
                   f"{disturbed} of {2 * repeats}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES,
                        help="each a file of examples/ with its options, as one word")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=5)
    asked = parser.parse_args()
    if min(asked.workers, asked.repeats) < 1:
        parser.error("--workers and --repeats start at 1")
    results = [try_prediction(case, asked.workers, asked.repeats) for case in asked.cases]
    print_table(["makespan in s: median (range)", "1 worker", f"{asked.workers}, predicted",
                 f"{asked.workers}, real", "error", "disturbed runs"], [row for _, row in results])
    sys.exit(any(abs(error) > TOLERANCE for error, _ in results))


if __name__ == "__main__":
    main()
