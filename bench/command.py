"""Runs the ddelm command for the benchmarks, and notices when the machine was busy."""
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
Report = dict[str, Any]

# Other processes may use this many cores on average before a time counts as disturbed.
QUIET_CORES = 0.1


class Refused(Exception):
    """The command gave no report. The text is its message."""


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


def run(arguments: Sequence[object], env: Optional[Mapping[str, object]] = None,
        launcher: Sequence[object] = ()) -> Report:
    """The command's JSON report, also of a solve that fell short, with `disturbed` added."""
    command = [str(word) for word in (*launcher, program(), *arguments, "--json")]
    environment = {**os.environ, **{name: str(value) for name, value in (env or {}).items()}}
    start, foreign = time.monotonic(), _foreign_seconds()
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if not done.stdout:
        raise Refused(done.stderr.strip() or f"ended with status {done.returncode}")
    report: Report = json.loads(done.stdout)
    seconds = time.monotonic() - start
    report["disturbed"] = _foreign_seconds() - foreign > QUIET_CORES * seconds + 0.05
    return report


def mpirun(ranks: int, *options: str) -> list[str]:
    root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return ["mpirun", *root, "--oversubscribe", "-n", str(ranks), *options]


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """As Markdown, with the columns lined up."""
    cells = [list(header)] + [[str(cell) for cell in row] for row in rows]
    widths = [max(len(row[column]) for row in cells) for column in range(len(header))]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths)) + " |")
    print(flush=True)
