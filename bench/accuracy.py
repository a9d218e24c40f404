#!/usr/bin/env python3
"""Asks ddelm for several accuracies on problems with known solutions, and counts how often it
delivers, how often it claims to without doing so, and how good its estimate is.

The problems are some of the examples and seeded random ones. Exit status 1 means a missed target.
"""
import argparse
import fnmatch
import math
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Iterator, Optional, Sequence

from command import EXAMPLES, Refused, read_columns, run, write_points
from trial import rough, smooth, solid
from trial.problem import Problem

PLANE_EXAMPLES = ("sinexp", "paper/plate", "waves", "helmholtz", "peak", "hole", "inclusion",
                  "floating")
SOLID_EXAMPLES = ("cube", "cylinder")
VARIANTS = 3
SAMPLES = 200
# The report's own error stands unless our samples show this many times more: it then missed a part.
SAMPLING_MARGIN = 10
ROUNDING = 1e-12


@dataclass
class Case:
    name: str
    path: Path
    points: Optional[Path] = None
    weights: Sequence[float] = field(default_factory=list)
    exact: Sequence[float] = field(default_factory=list)

    def sampled_error(self, values: Path) -> float:
        rows = list(zip(self.weights, self.exact, read_columns(values, ["u"])))
        return math.sqrt(sum(weight * (u - exact) ** 2 for weight, exact, (u,) in rows)
                         / sum(weight * exact ** 2 for weight, exact, _ in rows))


@dataclass
class Outcome:
    name: str
    accuracy: float
    status: int
    estimate: float = math.nan
    error: float = math.nan
    subdomains: int = 0
    seconds: float = math.nan
    message: str = ""

    def is_wrong(self) -> bool:
        return self.status == 0 and not self.error <= 3 * self.accuracy

    def is_well_estimated(self) -> bool:
        return self.error / 10 <= self.estimate <= 10 * self.error

    def line(self) -> str:
        poor = "estimate low" if self.estimate < self.error else "estimate high"
        marks = ["WRONG"] * self.is_wrong() + [poor] * (
            math.isfinite(self.error) and not self.is_well_estimated())
        return (f"{self.name:18} {self.accuracy:8.0e} {self.status:6} {self.estimate:8.1e} "
                f"{self.error:8.1e} {self.subdomains:10} {self.seconds:7.2f}  "
                + "; ".join([*marks, *self.message.splitlines()[-1:]])).rstrip()


def generated(seed: int, count: int, solids: bool) -> Iterator[tuple[str, Problem]]:
    """A problem depends only on its name and the seed."""
    for family in solid.FAMILIES if solids else (*smooth.FAMILIES, *rough.FAMILIES):
        for index in range(count):
            name = f"{family.__name__}-{index}"
            yield name, family(Random(f"{name} {seed}"), index % VARIANTS)


def write_case(name: str, problem: Problem, folder: Path) -> Case:
    path, points_path = folder / f"{name}.yaml", folder / f"{name}-points.csv"
    path.write_text(f"title: {name}\n{problem.text()}", encoding="utf-8")
    points, weights = zip(*problem.samples(SAMPLES))
    write_points(points_path, points)
    return Case(name, path, points_path, weights, problem.exact(points))


def choose_cases(options: argparse.Namespace, folder: Path) -> list[Case]:
    def wanted(name: str) -> bool:
        return not options.names or any(
            fnmatch.fnmatch(name, pattern) or name.startswith(f"{pattern}-")
            for pattern in options.names)

    examples = [Case(f"example-{Path(name).name}", EXAMPLES / f"{name}.yaml")
                for name in (SOLID_EXAMPLES if options.solids else PLANE_EXAMPLES)]
    return [case for case in examples if wanted(case.name)] + [
        write_case(name, problem, folder)
        for name, problem in generated(options.seed, options.count, options.solids) if wanted(name)]


def attempt(case: Case, accuracy: float, options: argparse.Namespace, scratch: Path) -> Outcome:
    values = scratch / f"{case.name}-{accuracy}.csv"
    arguments = ["solve", case.path, "--accuracy", accuracy, "--max-seconds", options.max_seconds,
                 *(["--at", case.points, "-o", values] if case.points else [])]
    # Bound workers of runs side by side would all take the first core.
    env = {"STARPU_NCPU": options.workers, "STARPU_WORKERS_NOBIND": 1}
    try:
        report = run(arguments, env, timeout=2 * options.max_seconds + 30)
    except Refused as failure:
        return Outcome(case.name, accuracy, failure.status, message=str(failure))
    error, estimate = (math.nan if number is None else number
                       for number in (report.get("error", {}).get("l2"), report["estimate"]))
    message = report["message"] or ""
    sampled = case.sampled_error(values) if values.exists() else 0
    if not sampled <= max(SAMPLING_MARGIN * error, ROUNDING):
        error, message = sampled, f"the report's error is {error:.1e}. {message}"
    return Outcome(case.name, accuracy, report["status"], estimate, error, report["subdomains"],
                   report["seconds"]["solve"], message)


def summarize(outcomes: Sequence[Outcome]) -> bool:
    """Prints the three rates. True if they meet their targets."""
    total = len(outcomes)
    solved = sum(outcome.status == 0 for outcome in outcomes)
    wrong = sum(outcome.is_wrong() for outcome in outcomes)
    estimated = sum(outcome.is_well_estimated() for outcome in outcomes)
    rates = [("status 0", solved, "at least 95%", solved >= 0.95 * total),
             ("status 0 with an error above 3 times the request", wrong, "none", wrong == 0),
             ("estimate within 10 times the error", estimated, "at least 90%",
              estimated >= 0.9 * total)]
    print()
    for what, count, target, met in rates:
        print(f"{what}: {count} of {total}, {count / total:.1%} "
              f"({'meets' if met else 'MISSES'} the target: {target})")
    return all(met for *_, met in rates)


def parse_arguments() -> argparse.Namespace:
    families = [family.__name__ for module in (smooth, rough, solid) for family in module.FAMILIES]
    parser = argparse.ArgumentParser(description=__doc__,
                                     epilog=f"Families: example, {', '.join(families)}.")
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help="a family, a problem such as corner-2, or a pattern such as '*-0'")
    parser.add_argument("--solids", action="store_true", help="the 3D problems instead")
    parser.add_argument("--seed", type=int, default=0, help="of the random problems")
    parser.add_argument("--count", type=int, default=VARIANTS, help="problems in each family")
    parser.add_argument("--accuracy", type=float, action="append", metavar="E",
                        help="may be repeated; default 1e-4, 1e-6 and, in 2D, 1e-8")
    parser.add_argument("--max-seconds", type=float, default=60, metavar="S", help="for each run")
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time (default 2)")
    parser.add_argument("--workers", type=int, default=1, help="of each run (default 1)")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for the problem files")
    parser.add_argument("--write-only", action="store_true", help="with --keep: solve nothing")
    options = parser.parse_args()
    if options.write_only and not options.keep:
        parser.error("--write-only needs --keep")
    return options


def main(options: argparse.Namespace, scratch: Path) -> int:
    folder = options.keep or scratch
    folder.mkdir(parents=True, exist_ok=True)
    cases = choose_cases(options, folder)
    if not cases:
        sys.exit("no problem has such a name: --help lists the families, and 3D needs --solids")
    if options.write_only:
        return 0
    accuracies = options.accuracy or ([1e-4, 1e-6] if options.solids else [1e-4, 1e-6, 1e-8])
    print(f"{'problem':18} accuracy status estimate    error subdomains seconds")
    outcomes = []
    pool = ThreadPoolExecutor(options.jobs)
    try:
        for future in [pool.submit(attempt, case, accuracy, options, scratch)
                       for case in cases for accuracy in accuracies]:
            outcomes.append(future.result())
            print(outcomes[-1].line(), flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    return 0 if summarize(outcomes) else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit(main(parse_arguments(), Path(temporary)))
