"""Times ddelm with `--accuracy` alone."""
import tempfile
from pathlib import Path
from typing import Sequence

from command import Refused, Report, read_columns, run, write_points
from race.cases import Case
from race.references import Flux
from race.result import FAILED, GAVE_UP, MISSED, REACHED, Result, repeats


def counted_seconds(report: Report) -> float:
    """From reading the problem and its mesh to the final coefficients."""
    return float(report["seconds"]["total"] - report["seconds"]["results"])


class Solve:
    def __init__(self, case: Case, folder: Path, cores: int, max_seconds: float) -> None:
        folder.mkdir()
        self.case, self.cores, self.values = case, cores, folder / "u.csv"
        self.arguments: list[object] = ["solve", case.problem(folder), "--accuracy", case.accuracy,
                                        "--max-seconds", max_seconds]
        if not isinstance(case.reference, Flux):
            write_points(folder / "points.csv", case.reference.points())
            self.arguments += ["--at", folder / "points.csv", "-o", self.values]

    def error_and_tolerance(self, report: Report) -> tuple[float, float]:
        reference = self.case.reference
        if isinstance(reference, Flux):
            flux = report["boundary_flux"][reference.side] or 0
            return abs(flux / reference.value - 1), reference.tolerance
        return reference.error([u for u, in read_columns(self.values, ["u"])]), self.case.accuracy

    def once(self) -> Result:
        self.values.unlink(missing_ok=True)
        try:
            report = run(self.arguments, {"STARPU_NCPU": self.cores})
            error, tolerance = self.error_and_tolerance(report)
        except (Refused, FileNotFoundError) as failure:
            return Result("ddelm", FAILED, message=str(failure))
        outcome = GAVE_UP if report["status"] else REACHED if error <= tolerance else MISSED
        return Result("ddelm", outcome, counted_seconds(report), error,
                      f"{report['subdomains']} subdomains of {report['sizes']['neurons']}",
                      report["peak_memory_bytes"], report["message"] or "", report["disturbed"])


def time_ours(cases: Sequence[Case], cores: int, max_seconds: float) -> list[Result]:
    """The cases take turns, so that the machine's drift hits all alike."""
    with tempfile.TemporaryDirectory() as folder:
        solves = [Solve(case, Path(folder) / case.name, cores, max_seconds) for case in cases]
        runs = [[solve.once()] for solve in solves]
        counts = [repeats(time) if (time := first.time()) else 1 for first, in runs]
        for done in range(1, max(counts)):
            for solve, results, count in zip(solves, runs, counts):
                if done < count:
                    results.append(solve.once())
    # One run that falls short is not hidden by others that do not.
    return [min(results, key=lambda result: result.time() or 0) for results in runs]
