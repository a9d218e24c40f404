"""A solve with its trace, for the benchmarks that look inside an iteration."""
import json
import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from command import Report, run

MICROSECOND = 1e-6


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


def traced(arguments: Sequence[object], cores: int) -> Traced:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "trace.json"
        report = run([*arguments, "--trace", path], {"STARPU_NCPU": cores})
        iterations: dict[int, list[Report]] = {}
        for event in json.loads(path.read_text(encoding="utf-8"))["traceEvents"]:
            if event["ph"] == "X" and event["args"].get("iteration"):
                iterations.setdefault(event["args"]["iteration"], []).append(event)
        return Traced(report, run(["trace", path]), [iterations[i] for i in sorted(iterations)])
