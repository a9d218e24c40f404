"""Times ddelm and the peer on one problem, to one accuracy."""
import math
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Optional, Sequence

from command import EXAMPLES, ROOT, Report, mpirun, read_columns, run, run_program

BENCH = ROOT / "bench"
# Repeats go on for this long, within these counts, and the best one counts: as for the peer.
REPEAT_SECONDS, FEWEST_REPEATS, MOST_REPEATS = 2, 3, 15


@dataclass(frozen=True)
class Case:
    name: str
    example: str
    accuracy: float
    target: float
    # Cells and order. The first is the best that is known; a search starts from each.
    peer_settings: Sequence[str]

    def path(self) -> Path:
        return EXAMPLES / f"{self.example}.yaml"

    def tuned_path(self) -> Path:
        return BENCH / f"{self.name}.yaml"


CASES = (
    Case("waves", "waves", 1e-8, 20, ("38:10", "48:9", "31:11", "26:12", "20:14")),
    Case("cube", "cube", 1e-6, 20, ("5:7", "8:6", "4:8")),
    Case("grf32", "paper/grf32", 1e-7, 6, ("27:8", "34:7", "22:9", "18:10", "14:12")),
    Case("rho32", "paper/rho32", 1e-7, 1.5, ("33:8", "50:6", "39:7", "26:9", "22:10")),
    Case("sinexp", "sinexp", 1e-9, 2, ("2:10", "6:7", "4:8", "3:9", "1:13")),
)


@dataclass
class Result:
    settings: str
    error: float
    seconds: float
    disturbed: bool


def fastest(reports: Sequence[Report]) -> Report:
    return min(reports, key=lambda report: float(report["seconds"]["solve"]))


def repeat_in_turn(commands: Sequence[Sequence[object]], cores: int) -> list[list[Report]]:
    """The reports of each command. They take turns, so that the machine's drift hits all alike."""
    def one_round() -> list[Report]:
        return [run(arguments, {"STARPU_NCPU": cores}) for arguments in commands]

    first = one_round()
    count = int(REPEAT_SECONDS / min(report["seconds"]["total"] for report in first))
    rest = [one_round() for _ in range(min(max(count, FEWEST_REPEATS), MOST_REPEATS) - 1)]
    return [list(reports) for reports in zip(first, *rest)]


def error_at_references(arguments: Sequence[object], references: Path, cores: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        values = Path(folder) / "u.csv"
        run([*arguments, "--at", references, "-o", values], {"STARPU_NCPU": cores})
        found = [u for u, in read_columns(values, ["u"])]
    wanted = [u for u, in read_columns(references, ["reference"])]
    return math.dist(found, wanted) / math.hypot(*wanted)


def our_result(case: Case, arguments: Sequence[object], report: Report, cores: int) -> Result:
    error = (report["error"]["l2"] if "error" in report else
             error_at_references(arguments, case.path().with_suffix(".csv"), cores))
    grid = report["sizes"]["subdomains"]
    cells = "×".join(map(str, grid)) if grid else report["subdomains"]
    return Result(f"{cells} of {report['sizes']['neurons']}",
                  error if report["status"] == 0 else math.nan, report["seconds"]["solve"],
                  report["disturbed"])


def time_ours(case: Case, commands: Sequence[Sequence[object]], cores: int) -> list[Result]:
    return [our_result(case, arguments, fastest(reports), cores)
            for arguments, reports in zip(commands, repeat_in_turn(commands, cores))]


def time_peer(case: Case, settings: Sequence[str], search: bool, cores: int) -> list[Result]:
    report = run_program([*mpirun(cores, "--bind-to", "core"), sys.executable, BENCH / "peer.py",
                          case.name, case.accuracy, *settings, *["--search"] * search],
                         {"OPENBLAS_NUM_THREADS": 1})
    return [Result(f"{entry['cells']} cells, order {entry['order']}", entry["error"],
                   entry["seconds"], report["disturbed"]) for entry in report["runs"]]


@dataclass
class Race:
    case: Case
    tuned: Result
    automatic: Result
    peer_runs: list[Result]
    # For the plot: automatic sizes at looser accuracies.
    ladder: list[Result]

    def peer(self) -> Optional[Result]:
        accurate = [result for result in self.peer_runs if result.error <= self.case.accuracy]
        return min(accurate, key=lambda result: result.seconds) if accurate else None


def coarser_settings(case: Case) -> list[str]:
    cells, order = map(int, case.peer_settings[0].split(":"))
    return sorted({f"{max(round(cells * part), 1)}:{order - drop}"
                   for part, drop in ((0.8, 0), (0.6, 0), (0.8, 2), (0.6, 2))})


def race(case: Case, search: bool, cores: int) -> Race:
    def automatic(accuracy: float) -> list[object]:
        return ["solve", case.path(), "--accuracy", accuracy]

    settings = case.peer_settings if search else case.peer_settings[:1]
    peer_runs = time_peer(case, settings, True, cores)
    tuned, untuned = time_ours(case, [["solve", case.tuned_path()], automatic(case.accuracy)],
                               cores)
    result = Race(case, tuned, untuned, peer_runs, [])
    if search:
        peer_runs += time_peer(case, coarser_settings(case), False, cores)
        result.ladder = time_ours(case, [automatic(case.accuracy * 10**k) for k in range(1, 5)],
                                  cores)
    return result
