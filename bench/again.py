#!/usr/bin/env python3
"""Times ddelm_solve_again against its own tasks, with `direct` on 16x16 subdomains and one worker.

The time is the whole call's, with its estimate, extremes and report, and with tracing on.
"""
import argparse
import ctypes
import json
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from command import ROOT

REPEATS = 21
MICROSECOND = 1e-6
PROBLEM = """
define: {a: 1}
domain: {rectangle: [[0, 0], [1, 1]]}
equation: {source: sin(a*x) * exp(y), %s}
boundary: {default: {value: 0}}
probes: [[0.3, 0.4]]
solver: {subdomains: 16, method: direct}
"""
EQUATIONS = ("diffusion: 1", "diffusion: 1 + x*y", "convection: [20, 5]", "reaction: -30")


class Library:
    def __init__(self, path: Path) -> None:
        self.functions = ctypes.CDLL(str(path))
        self.functions.ddelm_context_create.restype = ctypes.c_void_p
        self.functions.ddelm_context_message.restype = ctypes.c_char_p
        self.context = ctypes.c_void_p(self.functions.ddelm_context_create())
        self.functions.ddelm_context_set_tracing(self.context, 1)

    def call(self, name: str, *arguments: object) -> None:
        if getattr(self.functions, f"ddelm_{name}")(*arguments) != 0:
            sys.exit(self.functions.ddelm_context_message(self.context).decode())


def repeat(library: Library, equation: str, trace: Path) -> tuple[float, float]:
    """The median time of a call, and the median ratio of that to its tasks' time."""
    problem, solution = ctypes.c_void_p(), ctypes.c_void_p()
    library.call("problem_parse", library.context, (PROBLEM % equation).encode(),
                 ctypes.byref(problem))
    library.call("solve", problem, ctypes.byref(solution))
    seconds, ratios = [], []
    for step in range(REPEATS):
        library.call("problem_set_number", problem, b"define.a", ctypes.c_double(2 + step / 10))
        start = time.perf_counter()
        library.call("solve_again", solution)
        seconds.append(time.perf_counter() - start)
        library.call("solution_write_trace", solution, bytes(trace))
        events = json.loads(trace.read_text(encoding="utf-8"))["traceEvents"]
        ratios.append(seconds[-1] / MICROSECOND / sum(e["dur"] for e in events if e["ph"] == "X"))
    library.functions.ddelm_solution_destroy(solution)
    library.functions.ddelm_problem_destroy(problem)
    return statistics.median(seconds), statistics.median(ratios)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", nargs="?", type=Path,
                        default=ROOT / "build" / ".libs" / "libddelm.so")
    path = parser.parse_args().library
    if not path.exists():
        sys.exit(f"{path} was not found: run scripts/ddelm --version to build it")
    os.environ["STARPU_NCPU"] = "1"
    library = Library(path.resolve())
    with tempfile.TemporaryDirectory() as folder:
        for equation in EQUATIONS:
            seconds, ratio = repeat(library, equation, Path(folder) / "trace.json")
            print(f"{equation:22} {1e3 * seconds:6.1f} ms, {ratio:.2f} times its tasks")
    library.functions.ddelm_context_destroy(library.context)


if __name__ == "__main__":
    main()
