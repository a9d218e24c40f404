#!/usr/bin/env python3
"""Reruns the six tables of Lee and Ryoo's paper, and prints our figures beside theirs.

By default it runs a quick subset. Each result is saved as it comes, so a run that was stopped goes
on where it was; delete the results folder to start afresh.
"""
import argparse
import csv
import json
import math
import re
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Optional

from command import ROOT, Refused, Report, print_table, run
from paper_fields import FINE_SIZES, PROBLEMS, Field

TITLES = {1: "the change of variables and the mean flux", 2: "the mixing weight θ",
          3: "sin(2πx) exp(y)", 4: "the random source", 5: "the random coefficient",
          6: "the plate"}
SCHEMES = ("paper", "balanced")


@dataclass(frozen=True)
class Row:
    """A line of published.csv."""
    table: int
    problem: str
    neurons: int
    method: str
    options: str
    grid: int
    published: tuple[str, str, str, str]  # L2, H1, iterations, seconds

    @property
    def cell_neurons(self) -> int:
        return self.neurons // self.grid ** 2

    def points(self, scheme: str) -> int:
        """The balanced scheme's faces have points of their own: two fewer a direction make up."""
        return round(1.25 * math.sqrt(self.cell_neurons)) - 2 * (scheme == "balanced")

    def arguments(self, scheme: str) -> list[str]:
        return ["--scheme", scheme, "--method", self.method, *self.options.split(),
                "--subdomains", f"{self.grid}x{self.grid}", "--neurons", str(self.cell_neurons),
                "--points", str(self.points(scheme))]

    def schemes(self) -> tuple[str, ...]:
        """The ablations are of parts that only the paper's scheme has."""
        return SCHEMES if self.table > 2 else SCHEMES[:1]

    def is_quick(self) -> bool:
        return self.grid == 16 and self.neurons == 65536 and int(self.published[2]) < 1200


def read_rows() -> list[Row]:
    with open(PROBLEMS / "published.csv", encoding="utf-8", newline="") as file:
        lines = csv.DictReader(line for line in file if not line.startswith("#"))
        return [Row(int(r["table"]), r["problem"], int(r["neurons"]), r["method"], r["options"],
                    int(r["grid"]), (r["l2"], r["h1"], r["iterations"], r["seconds"]))
                for r in lines]


def factor_flops(row: Row, scheme: str) -> float:
    all_differ = scheme == "paper" or row.problem == "rho32"
    classes = (row.grid if all_differ else min(row.grid, 3)) ** 2
    return classes * 2.0 * row.points(scheme) ** 2 * row.cell_neurons ** 2


def iteration_entries(row: Row, scheme: str) -> float:
    interface = 4 * row.points(scheme) * (2 if row.problem == "plate" else 1)
    return row.grid ** 2 * (5.0 if row.method == "nn" else 3.0) * interface ** 2


class Runner:
    def __init__(self, folder: Path, max_seconds: float) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.max_seconds = folder, max_seconds
        self.path = folder / "results.json"
        self.results: dict[str, Report] = (
            json.loads(self.path.read_text()) if self.path.exists() else {})
        self.skipped: dict[str, str] = {}
        self.fields: dict[str, Field] = {}

    @staticmethod
    def key(row: Row, scheme: str) -> str:
        return " ".join([row.problem, *row.arguments(scheme)])

    def field(self, name: str) -> Field:
        if name not in self.fields:
            self.fields[name] = Field(name, self.folder)
        return self.fields[name]

    @cached_property
    def unit_seconds(self) -> tuple[float, float]:
        """Of a flop in the factor phase and of a block entry in an iteration, from a short run."""
        row, iterations = Row(3, "sinexp", 16384, "nn", "", 4, ("", "", "", "")), 100
        seconds = run(["solve", PROBLEMS / "sinexp.yaml", *row.arguments("paper"),
                       "--max-iterations", iterations])["seconds"]
        return (seconds["factor"] / factor_flops(row, "paper"),
                seconds["iterate"] / iterations / iteration_entries(row, "paper"))

    def expected_seconds(self, row: Row, scheme: str) -> float:
        flop, entry = self.unit_seconds
        return (flop * factor_flops(row, scheme) +
                entry * iteration_entries(row, scheme) * int(row.published[2]))

    def obstacle(self, row: Row, scheme: str) -> Optional[str]:
        """Why the row is too large for this machine, with what it would take."""
        seconds = self.expected_seconds(row, scheme)
        try:
            needed = run(["check", PROBLEMS / f"{row.problem}.yaml", *row.arguments(scheme)])
            gigabytes, fits = needed["memory_bytes"] / 1e9, seconds <= self.max_seconds
        except Refused as refusal:
            found = re.search(r"need about (\S+) GB", str(refusal))
            if not found:
                raise
            gigabytes, fits = float(found[1]), False
        return None if fits else f"skipped: about {gigabytes:.3g} GB and {seconds:.0f} s"

    def run(self, row: Row, scheme: str) -> None:
        key = self.key(row, scheme)
        if key in self.results:
            return
        print(key, file=sys.stderr, flush=True)
        obstacle = self.obstacle(row, scheme)
        if obstacle:
            self.skipped[key] = obstacle
            return
        arguments = ["solve", str(PROBLEMS / f"{row.problem}.yaml"), *row.arguments(scheme)]
        try:
            self.results[key] = (self.field(row.problem).solve(arguments)
                                 if row.problem in FINE_SIZES else run(arguments))
        except Refused as refusal:
            self.skipped[key] = f"failed: {refusal}"
            return
        partial = self.path.with_suffix(".partial")
        partial.write_text(json.dumps(self.results, indent=1))
        partial.replace(self.path)

    def cells(self, row: Row, scheme: str) -> list[str]:
        key = self.key(row, scheme)
        report = self.results.get(key)
        if not report:
            return [self.skipped.get(key, "not run"), "", "", ""]
        return [f"{report['error']['l2']:.1e}", f"{report['error']['h1']:.1e}",
                f"{report['iterations']}{'' if report['converged'] else '†'}",
                f"{report['seconds']['solve']:.3g}{'*' if report['disturbed'] else ''}"]


def print_results(runner: Runner, rows: list[Row], schemes: list[str]) -> None:
    for table in sorted({row.table for row in rows}):
        own = [row for row in rows if row.table == table]
        shown = [scheme for scheme in own[0].schemes() if scheme in schemes]
        # The paper gives only H1 and iterations for its ablations.
        theirs = slice(0, 4) if table > 2 else slice(1, 3)
        names = ["L2", "H1", "iterations", "s"]
        header = ["method", "grid", "neurons"] + [
            f"{source}: {name}" if i == 0 else name
            for source, part in [("published", names[theirs])] + [(s, names) for s in shown]
            for i, name in enumerate(part)]
        print(f"### Table {table}: {TITLES[table]}\n")
        print_table(header, [[f"{row.method} {row.options}".strip(), f"{row.grid}×{row.grid}",
                              row.cell_neurons, *row.published[theirs],
                              *(cell for scheme in shown for cell in runner.cells(row, scheme))]
                             for row in own])
    print("Neurons are per subdomain. †: CG stopped short. *: the machine had other work too.")
    for name in sorted({row.problem for row in rows} & FINE_SIZES.keys()):
        print(f"{name}: the fine run ({' '.join(FINE_SIZES[name])}) is "
              f"{runner.field(name).distance_to_authors():.1e} from the authors' values.")


def numbers(text: str) -> list[int]:
    return [int(word) for word in text.split(",")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help="every row, which takes hours")
    parser.add_argument("--tables", type=numbers, help="such as 3,6")
    parser.add_argument("--grids", type=numbers, help="subdomains a side, such as 8,16")
    parser.add_argument("--neurons", type=numbers, help="in all: 65536 or 262144")
    parser.add_argument("--methods", nargs="+", choices=("ddelm", "cs", "nn"))
    parser.add_argument("--schemes", nargs="+", choices=SCHEMES, default=list(SCHEMES))
    parser.add_argument("--max-seconds", type=float, default=3600,
                        help="skip a row that is expected to take longer (default 3600)")
    parser.add_argument("--results", type=Path, default=ROOT / "build" / "paper",
                        help="the folder of the results (default build/paper)")
    parser.add_argument("--print-only", action="store_true", help="run no row")
    options = parser.parse_args()

    filters = {"table": options.tables, "grid": options.grids, "neurons": options.neurons,
               "method": options.methods}
    is_quick = not options.full and not any(filters.values())
    rows = [row for row in read_rows() if (row.is_quick() or not is_quick) and
            all(not wanted or getattr(row, name) in wanted for name, wanted in filters.items())]
    runner = Runner(options.results, options.max_seconds)
    for row in sorted(rows, key=lambda row: (row.neurons, -row.grid)):
        for scheme in row.schemes():
            if scheme in options.schemes and not options.print_only:
                runner.run(row, scheme)
    print_results(runner, rows, options.schemes)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("\nstopped: run it again to go on")
    except Refused as failure:
        sys.exit(str(failure))
