"""Runs the ddelm command for the benchmarks, and notices when the machine was busy."""
import contextlib
import csv
import ctypes
import json
import os
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Mapping, Optional, Sequence

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
Report = dict[str, Any]

# Other processes may use this many cores on average before a time counts as disturbed.
QUIET_CORES = 0.1
PR_SET_CHILD_SUBREAPER = 36


class Refused(Exception):
    """The command gave no report. The text is its message."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


def program() -> str:
    """$DDELM, or else the build that scripts/ddelm makes, or else an installed one."""
    built = ROOT / "build" / "ddelm"
    found = os.environ.get("DDELM") or (str(built) if built.exists() else shutil.which("ddelm"))
    if not found:
        sys.exit("ddelm was not found: run scripts/ddelm --version to build it, or set DDELM")
    return found


def _foreign_seconds() -> float:
    """Processor time that this machine has spent on anything but our children."""
    with open("/proc/stat", encoding="ascii") as file:
        user, nice, system = map(int, file.readline().split()[1:4])
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    busy = (user + nice + system) / os.sysconf("SC_CLK_TCK")
    return busy - children.ru_utime - children.ru_stime


class Watch:
    """Of other programs' work since it was made. Our children must have ended when it is read."""

    def __init__(self) -> None:
        self.start, self.foreign = time.monotonic(), _foreign_seconds()

    def was_disturbed(self) -> bool:
        seconds = time.monotonic() - self.start
        return _foreign_seconds() - self.foreign > QUIET_CORES * seconds + 0.05


def _reap_ranks() -> None:
    """Once a rank ends with a status other than 0, mpirun does not wait for the rest. We adopt
    them, or their processor time would count as another program's."""
    with contextlib.suppress(ChildProcessError):
        while True:
            os.wait()


def run_program(words: Sequence[object], env: Optional[Mapping[str, object]] = None,
                timeout: Optional[float] = None) -> Report:
    """The JSON object that a program prints, with its `status` and `disturbed` added."""
    environment = {**os.environ, **{name: str(value) for name, value in (env or {}).items()}}
    has_ranks = words[0] == "mpirun"
    if has_ranks:
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    watch = Watch()
    with subprocess.Popen([str(word) for word in words], env=environment, text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        try:
            output, messages = process.communicate(timeout=timeout)
        except subprocess.TimeoutExpired:
            # Killed outright, mpirun would leave its ranks running.
            process.terminate()
            raise Refused(f"still running after {timeout:.0f} s", process.wait()) from None
    if has_ranks:
        _reap_ranks()
    try:
        report: Report = json.loads(output)
    except ValueError:
        raise Refused(messages.strip() or f"ended with status {process.returncode}",
                      process.returncode) from None
    report["status"] = process.returncode
    report["disturbed"] = watch.was_disturbed()
    return report


def run(arguments: Sequence[object], env: Optional[Mapping[str, object]] = None,
        launcher: Sequence[object] = (), timeout: Optional[float] = None) -> Report:
    """The command's report, also of a solve that fell short."""
    return run_program([*launcher, program(), *arguments, "--json"], env, timeout)


def mpirun(ranks: int, *options: str) -> list[str]:
    root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return ["mpirun", *root, "--oversubscribe", "-n", str(ranks), *options]


def read_columns(path: Path, names: Sequence[str]) -> list[list[float]]:
    with open(path, encoding="utf-8", newline="") as file:
        return [[float(row[name]) for name in names] for row in csv.DictReader(file)]


def write_points(path: Path, points: Sequence[Sequence[float]]) -> None:
    lines = [",".join("xyz"[:len(points[0])]), *(",".join(map(repr, point)) for point in points)]
    path.write_text("\n".join([*lines, ""]), encoding="ascii")


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """As Markdown, with the columns lined up."""
    cells = [list(header)] + [[str(cell) for cell in row] for row in rows]
    widths = [max(len(row[column]) for row in cells) for column in range(len(header))]
    cells.insert(1, ["-" * width for width in widths])
    return "".join("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths)) + " |\n"
                   for row in cells)


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    print(table(header, rows), flush=True)
