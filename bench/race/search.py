"""Looks for faster settings of a peer, from its stored ones, by steps that are downhill."""
import math
from dataclasses import replace
from typing import Any, Callable, Optional

from race.cases import Case
from race.result import Result
from race.settings import DIRECT, SOLVERS, Settings

# Settings that take this many times the best time are given up.
HOPELESS = 1.6
# Beside the time that counts: to start, to compile forms and to evaluate.
PREPARING_SECONDS = {"DOLFINx": 30, "MFEM": 2}
MOST_REFINEMENTS = 12
HIGHEST_ORDER, HIGHEST_LOR_ORDER = 20, 8
COOLED = ("board", "die")
RATIOS = (0.1, 0.15, 0.2, 0.25, 0.3, 0.4)
FINER, COARSER = 1, -1


def steps(settings: Settings, case: Case, way: int) -> list[Settings]:
    """Each changes one of the numbers that trade time for error."""
    changes: dict[str, Any] = {}
    if settings.size:
        changes.update(size=settings.size / 1.15**way,
                       smallest=settings.smallest / (1.1 if settings.smallest > 1e-3 else 1.6)**way)
    if settings.cells:
        changes["cells"] = settings.cells + way * max(1, settings.cells // 20)
        if any(axis.singular for axis in case.axes):
            changes["layers"] = settings.layers + way
        if any(axis.mild for axis in case.axes):
            changes["mild_layers"] = settings.mild_layers + way
    if settings.tolerance:
        changes["tolerance"] = settings.tolerance / 2**way
    rounded = {key: type(value)(f"{value:.2g}") if isinstance(value, float) else value
               for key, value in changes.items()}
    # An iteration that is stopped far too early is accurate only by luck.
    return [replace(settings, **{key: value}) for key, value in rounded.items()
            if value >= (key == "cells") and (key != "tolerance" or value <= 10 * case.accuracy)]


def is_supported(settings: Settings, case: Case) -> bool:
    """MFEM's matrix-free solvers are made for grids without cooled sides."""
    if settings.solver.startswith("free") and (not settings.cells or case.name in COOLED):
        return False
    return 1 <= settings.order <= (HIGHEST_LOR_ORDER if settings.solver == "free-lor" else
                                   HIGHEST_ORDER)


def other_kinds(settings: Settings, case: Case) -> list[Settings]:
    """With another order, grading or solver. The mesh is yet to be fitted to each."""
    kinds = [replace(settings, order=order, cells=round(settings.cells * settings.order / order)
                     or min(settings.cells, 1))
             for order in (settings.order + step for step in (-1, 1, -2, 2))
             if order > 0 and not case.has_fixed_order]
    if settings.ratio:
        at = RATIOS.index(settings.ratio)
        kinds += [replace(settings, ratio=ratio) for ratio in RATIOS[max(at - 1, 0):at + 2]]
    kinds += [replace(settings, solver=solver,
                      tolerance=0 if solver in DIRECT else settings.tolerance or case.accuracy / 10)
              for solver in SOLVERS[settings.peer]]
    return [kind for kind in kinds if kind != settings and is_supported(kind, case)]


class Search:
    def __init__(self, case: Case, measure: Callable[[Settings, float], Result]) -> None:
        """`measure` is told after how many seconds to stop."""
        self.case, self.measure = case, measure
        self.tried: dict[Settings, Result] = {}
        self.best_seconds = math.inf

    def result(self, settings: Settings) -> Result:
        if settings not in self.tried:
            limit = HOPELESS**2 * self.best_seconds + PREPARING_SECONDS[settings.peer]
            runs = [self.measure(settings, limit)]
            # A contender is timed again, as a first run is slow and any run may be.
            while len(runs) < 3 and 0 < (runs[-1].time() or 0) < 2 * self.best_seconds:
                runs.append(self.measure(settings, limit))
            self.tried[settings] = min(runs, key=lambda run: run.seconds or 0)
            self.best_seconds = min(self.best_seconds, self.time(settings))
        return self.tried[settings]

    def time(self, settings: Settings) -> float:
        return self.result(settings).time() or math.inf

    def is_hopeless(self, settings: Settings) -> bool:
        return (self.result(settings).seconds or 0) > HOPELESS * self.best_seconds

    def fitted(self, settings: Settings) -> Optional[Settings]:
        """Refined until it is accurate, and then coarsened for as long as it stays so."""
        for _ in range(MOST_REFINEMENTS):
            if self.time(settings) < math.inf or self.is_hopeless(settings):
                break
            settings = min(steps(settings, self.case, FINER), default=settings,
                           key=lambda finer: self.result(finer).error or 0)
        if self.time(settings) == math.inf:
            return None
        while (self.result(settings).seconds or 0) < HOPELESS**2 * self.best_seconds:
            # A step that leaves the error as it is could be taken for ever.
            coarser = min((step for step in steps(settings, self.case, COARSER)
                           if self.result(step).error != self.result(settings).error),
                          key=self.time, default=None)
            if not coarser or self.time(coarser) == math.inf:
                break
            settings = coarser
        return settings

    def run(self, start: Settings) -> Optional[Settings]:
        best, last = self.fitted(start), None
        while best and best != last:
            last = best
            for kind in other_kinds(best, self.case):
                self.fitted(kind)
            best = min(self.tried, key=self.time)
        return best
