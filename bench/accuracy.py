#!/usr/bin/env python3
"""Asks ddelm for accuracies on problems with known solutions, and counts how often it delivers, how
often it claims to without doing so, and how good its estimate and its uncertainties are. Errors are
relative to the solution's variation. Exit status 1 means a missed target.

With --runs, it takes that many problems from the hard families, each at one drawn accuracy.
Without, it takes some examples and a few problems of each plain family, at several accuracies.
"""
import argparse
import dataclasses
import fnmatch
import itertools
import json
import math
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random
from typing import Any, Optional, Sequence

from command import EXAMPLES, Refused, read_columns, run, write_points
from trial import families, meshed
from trial.verdict import Outcome, Truth, outcome_of, targets

PLANE_EXAMPLES = ("sinexp", "paper/plate", "waves", "helmholtz", "peak", "hole", "inclusion",
                  "floating")
SOLID_EXAMPLES = ("cube", "cylinder")
EXAMPLE_FILES = {f"example-{Path(name).name}": EXAMPLES / f"{name}.yaml"
                 for name in (*PLANE_EXAMPLES, *SOLID_EXAMPLES)}


def is_solid(name: str) -> bool:
    family, rest = name.split("-")
    return family.endswith("3d") or family in families.SOLID or rest in SOLID_EXAMPLES


def drawn_accuracy(name: str, seed: int) -> float:
    digits = Random(f"accuracy {name} {seed}").randint(2, 4 if is_solid(name) else 8)
    return float(f"1e-{digits}")


def choose_names(options: argparse.Namespace) -> list[str]:
    def is_wanted(name: str) -> bool:
        return any(fnmatch.fnmatch(name, pattern) or name.startswith(f"{pattern}-")
                   for pattern in options.names)

    if options.runs:
        chosen = [name for name in families.MAKERS if is_wanted(name)] if options.names else [
            name for name in families.SHARES if not options.solids or is_solid(f"{name}-0")]
        return list(itertools.islice(families.mix(chosen), options.runs)) if chosen else []
    names = [*EXAMPLE_FILES, *(f"{family}-{index}" for family in families.MAKERS
                               for index in range(options.count))]
    if not options.names:
        return [name for name in names if is_solid(name) == options.solids
                and name.split("-")[0] not in families.SHARES]
    single = [name for name in options.names
              if re.fullmatch(r"\w+-\d+", name) and name.split("-")[0] in families.MAKERS]
    return list(dict.fromkeys([*filter(is_wanted, names), *single]))


def accuracies_of(name: str, options: argparse.Namespace) -> list[float]:
    if options.accuracy:
        return list(options.accuracy)
    if options.runs or name.split("-")[0] in families.SHARES:
        return [drawn_accuracy(name, options.seed)]
    return [1e-4, 1e-6] if is_solid(name) else [1e-4, 1e-6, 1e-8]


def write_problem(name: str, options: argparse.Namespace, folder: Path) -> Truth:
    problem = families.make(name, options.seed)
    truth = Truth(problem)
    solver = f"solver: {{accuracy: {accuracies_of(name, options)[0]}}}\n"
    mesh = f"{name}.msh" if options.meshed and meshed.can_be_meshed(problem) else None
    if mesh:
        (folder / mesh).write_text(meshed.mesh_text(problem), "utf-8")
    (folder / f"{name}.yaml").write_text(f"title: {name}\n{problem.text(mesh)}{solver}", "utf-8")
    write_points(folder / f"{name}-points.csv", truth.points)
    return truth


def attempt(name: str, accuracy: float, truth: Optional[Truth], options: argparse.Namespace,
            folder: Path) -> Outcome:
    values = folder / f"{name}-values.csv"
    values.unlink(missing_ok=True)
    problem = ([folder / f"{name}.yaml", "--at", folder / f"{name}-points.csv", "-o", values]
               if truth else [EXAMPLE_FILES[name]])
    # Bound workers of runs side by side would all take the first core.
    env = {"STARPU_NCPU": options.workers, "STARPU_WORKERS_NOBIND": 1}
    try:
        report = run(["solve", *problem, "--accuracy", accuracy, "--max-seconds",
                      options.max_seconds], env, timeout=2 * options.max_seconds + 30)
    except Refused as failure:
        return Outcome(name, accuracy, failure.status, message=str(failure))
    outcome = outcome_of(name, accuracy, report)
    if truth:
        truth.judge(outcome, [u for u, in read_columns(values, ["u"])] if values.exists() else None)
    values.unlink(missing_ok=True)
    return outcome


def try_problem(name: str, options: argparse.Namespace, folder: Path) -> list[Outcome]:
    truth = None if name in EXAMPLE_FILES else write_problem(name, options, folder)
    return [attempt(name, accuracy, truth, options, folder)
            for accuracy in accuracies_of(name, options) if not options.write_only]


def write_json(path: Path, outcomes: Sequence[Outcome]) -> None:
    """What is unknown is null, and what is unbounded is the text "inf"."""
    def plain(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        return {key: value if not isinstance(value, float) or math.isfinite(value) else
                None if math.isnan(value) else "inf" for key, value in pairs}

    rows = (json.dumps(dataclasses.asdict(outcome, dict_factory=plain)) for outcome in outcomes)
    path.write_text("[\n" + ",\n".join(rows) + "\n]\n", encoding="utf-8")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=f"Hard families: {', '.join(families.SHARES)}. Plain ones: "
                                    f"example, {', '.join([*families.PLANE, *families.SOLID])}.")
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help="a family, a problem such as pad-12, or a pattern such as '*3d*'")
    parser.add_argument("--runs", type=int, metavar="N",
                        help="problems in all, each at 1e-2 to 1e-8, or in 3D to 1e-4")
    parser.add_argument("--solids", action="store_true", help="only 3D problems")
    parser.add_argument("--meshed", action="store_true",
                        help="give each rectangle or box as a fine mesh, whose elements are joined")
    parser.add_argument("--seed", type=int, default=0, help="of the random problems")
    parser.add_argument("--count", type=int, default=families.VARIANTS,
                        help="problems in each family, without --runs")
    parser.add_argument("--accuracy", type=float, action="append", metavar="E",
                        help="may be repeated; for plain families 1e-4, 1e-6 and, in 2D, 1e-8")
    parser.add_argument("--max-seconds", type=float, default=20, metavar="S",
                        help="for each run (default 20)")
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time (default 2)")
    parser.add_argument("--workers", type=int, default=1, help="of each run (default 1)")
    parser.add_argument("--json", type=Path, metavar="FILE",
                        help="for every run's errors, uncertainties and report")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for the problem files")
    parser.add_argument("--write-only", action="store_true", help="with --keep: solve nothing")
    options = parser.parse_args()
    if options.write_only and not options.keep:
        parser.error("--write-only needs --keep")
    if options.runs is not None and options.runs < 1:
        parser.error("--runs must be positive")
    return options


def main(options: argparse.Namespace, scratch: Path) -> int:
    folder = options.keep or scratch
    folder.mkdir(parents=True, exist_ok=True)
    names = choose_names(options)
    if not names:
        sys.exit("no problem has such a name: --help lists the families")
    if not options.write_only:
        print(f"{'problem':18} accuracy status estimate    error subdomains seconds")
    outcomes = []
    pool = ThreadPoolExecutor(options.jobs)
    try:
        for future in [pool.submit(try_problem, name, options, folder) for name in names]:
            for outcome in future.result():
                outcomes.append(outcome)
                print(outcome.line(), flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
        if options.json:
            write_json(options.json, outcomes)
    if options.write_only:
        return 0
    print()
    found = targets(outcomes)
    for target in found:
        print(f"{'met   ' if target.is_met else 'MISSED'} {target.text}".rstrip())
    return 0 if all(target.is_met for target in found) else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit(main(parse_arguments(), Path(temporary)))
