"""Compares a run's report with the truth, and all runs with the targets."""
import math
import statistics
import sys
from dataclasses import dataclass, field
from typing import Any, Optional, Sequence

import numpy as np

from trial.graded import variation
from trial.problem import Problem

Report = dict[str, Any]
# The warning that only the accuracy relative to u itself was met.
OLDER_MEASURE = "relative to u's variation"
# A reference holds to this share of a figure or of the variation, and to a few roundings of u.
PRECISION = 1e-11
ROUNDING = 4 * sys.float_info.epsilon


def number(report: Any, *path: object) -> float:
    """NaN if the report has none there."""
    try:
        for key in path:
            report = report[key]
    except (KeyError, IndexError, TypeError):
        return math.nan
    return math.nan if report is None else float(report)


@dataclass
class Figure:
    """A probe, a flux or the integral. An unbounded one is infinite, and so is the uncertainty of
    one that the report calls unbounded. `precision` is that of `exact`."""
    kind: str
    name: str
    exact: float
    precision: float
    reported: float = math.nan
    error: float = math.nan
    uncertainty: float = math.nan

    def is_covered(self) -> bool:
        if math.isinf(self.exact) or math.isinf(self.uncertainty):
            return math.isinf(self.exact) and math.isinf(self.uncertainty)
        return self.error <= 3 * self.uncertainty + self.precision

    def caution(self) -> float:
        """The uncertainty over the error, neither of which is known below the precision."""
        if math.isnan(self.uncertainty + self.error):
            return math.inf
        return max(self.uncertainty, self.precision) / max(self.error, self.precision)


@dataclass
class Outcome:
    """`error` is `reported_error`, unless that is missing or the samples show much more."""
    name: str
    accuracy: float
    status: int
    estimate: float = math.nan
    error: float = math.nan
    reported_error: float = math.nan
    sampled_error: float = math.nan
    precision: float = PRECISION
    subdomains: int = 0
    seconds: float = math.nan
    message: str = ""
    figures: list[Figure] = field(default_factory=list)
    report: Report = field(default_factory=dict)

    def is_wrong(self) -> bool:
        return self.status == 0 and not self.error <= 3 * self.accuracy + self.precision

    def is_well_estimated(self) -> bool:
        return self.estimate >= (self.error - self.precision) / 10

    def line(self) -> str:
        missed = [figure.name for figure in self.figures if not figure.is_covered()]
        marks = ["WRONG"] * self.is_wrong()
        if self.report:
            marks += ["estimate low"] * (not self.is_well_estimated())
            marks += [f"uncertainty misses {' '.join(missed)}"] * bool(missed)
        return (f"{self.name:18} {self.accuracy:8.0e} {self.status:6} {self.estimate:8.1e} "
                f"{self.error:8.1e} {self.subdomains:10} {self.seconds:7.2f}  "
                + "; ".join([*marks, *self.message.splitlines()[-1:]])).rstrip()


def outcome_of(name: str, accuracy: float, report: Report) -> Outcome:
    """By the report alone."""
    short = [warning for warning in report["warnings"] if OLDER_MEASURE in warning]
    error = number(report, "variation", "error")
    return Outcome(name, accuracy, report["status"] or 3 * bool(short),
                   number(report, "variation", "estimate"), error, error,
                   subdomains=report["subdomains"], seconds=report["seconds"]["solve"],
                   message=report["message"] or " ".join(short), report=report)


class Truth:
    """What is known of a problem, in the units of its file."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        points, self.weights = zip(*problem.samples())
        self.points = [problem.place(point) for point in points]
        answers = problem.amplitude * np.array(problem.answers())
        self.rises, self.probes = answers[:len(points)], answers[len(points):].tolist()
        self.variation = variation(self.rises, self.weights)
        self.rounding = ROUNDING * (abs(problem.offset) + abs(float(
            np.average(self.rises, weights=self.weights))))

    def sampled_error(self, values: Sequence[float]) -> float:
        errors = np.array(values) - self.problem.offset - self.rises
        return math.sqrt(np.average(errors ** 2, weights=self.weights)) / self.variation

    def figures(self) -> list[Figure]:
        problem, span = self.problem, float(np.ptp(self.rises))

        def precision(rise: float) -> float:
            return PRECISION * max(self.variation, min(abs(rise), span)) + self.rounding

        figures = [Figure("probe", f"probe{i}", problem.offset + rise, precision(rise))
                   for i, rise in enumerate(self.probes)]
        unit = problem.conductivity * problem.length ** (problem.dimension - 2)
        fluxes = {side: unit * problem.amplitude * flux for side, flux in problem.fluxes.items()}
        largest = max([unit * self.variation,
                       *(abs(flux) for flux in fluxes.values() if math.isfinite(flux))])
        figures += [Figure("flux", side, flux, PRECISION * largest)
                    for side, flux in fluxes.items()]
        if problem.integral is not None:
            volume = problem.length ** problem.dimension
            exact = problem.offset * problem.measure + problem.amplitude * problem.integral
            figures.append(Figure("integral", "integral", volume * exact,
                                  volume * problem.measure * precision(0)))
        return figures

    def judge(self, outcome: Outcome, values: Optional[Sequence[float]]) -> None:
        """Adds the figures, and the error that the solver's values at `points` show."""
        outcome.precision = PRECISION + self.rounding / self.variation
        outcome.figures = self.figures()
        for i, figure in enumerate(outcome.figures):
            paths: dict[str, list[Any]] = {"probe": ["probes", i], "integral": ["integral"],
                                           "flux": ["boundary_flux", figure.name]}
            path = paths[figure.kind]
            figure.reported = number(outcome.report, *path, *["u"] * (figure.kind == "probe"))
            figure.error = abs(figure.reported - figure.exact)
            figure.uncertainty = number(outcome.report, "uncertainty", *path)
            if math.isnan(figure.uncertainty) and "uncertainty" in outcome.report:
                figure.uncertainty = math.inf
        if values is None:
            return
        outcome.sampled_error = sampled = self.sampled_error(values)
        if math.isnan(outcome.error):
            outcome.error = sampled
        elif not sampled <= self.problem.sampling_margin * outcome.error + outcome.precision:
            outcome.message = f"the report's error is {outcome.error:.1e}. {outcome.message}"
            outcome.error = sampled


@dataclass
class Target:
    text: str
    is_met: bool


def share(what: str, hits: Sequence[bool], least: float) -> Target:
    return Target(f"{what}: {sum(hits)} of {len(hits)}, {sum(hits) / len(hits):.1%} "
                  f"(target: at least {least:.0%})", sum(hits) >= least * len(hits))


def targets(outcomes: Sequence[Outcome]) -> list[Target]:
    """A run that was refused counts against the share of status 0 and that of good estimates."""
    wrong = [outcome.name for outcome in outcomes if outcome.is_wrong()]
    found = [
        Target(f"status 0 with an error above 3 times the request: {len(wrong)} (target: none) "
               + " ".join(wrong[:10]), not wrong),
        share("status 0", [outcome.status == 0 for outcome in outcomes], 0.9),
        share("estimate at least a tenth of the error",
              [outcome.is_well_estimated() for outcome in outcomes], 0.95)]
    for what, kinds in [("probes", ["probe"]), ("fluxes", ["flux"]),
                        ("probes and fluxes", ["probe", "flux"]), ("integrals", ["integral"])]:
        figures = [figure for outcome in outcomes for figure in outcome.figures
                   if figure.kind in kinds]
        cautions = [figure.caution() for figure in figures if math.isfinite(figure.exact)]
        if cautions:
            found.append(share(f"{what} within 3 times their uncertainty",
                               [figure.is_covered() for figure in figures], 0.95))
        # Errors cancel in an integral, often to rounding, so its uncertainty is only a bound.
        if cautions and what != "integrals":
            median = statistics.median(cautions)
            found.append(Target(f"{what}, median uncertainty over error: {median:.3g} "
                                "(target: within 30 times)", 1 / 30 <= median <= 30))
    return found
