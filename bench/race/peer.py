"""Runs a peer, and judges its answers.

A peer reads requests, one a line, of KEY=VALUE between tabs: `order`, `solver`, `tolerance`, and a
mesh. That is a `file`, or the lines `x`, `y`, `z` of a grid, or Gmsh's `size` and `smallest`. Each
answer is a line of JSON with `version`, `seconds`, `unknowns` and the `values` at the points.
"""
import contextlib
import json
import math
import re
import subprocess
import tempfile
import threading
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Iterator, Optional, Sequence

from command import Refused, Report, Watch, write_points
from race.cases import Case
from race.installed import Installation
from race.references import Values
from race.result import FAILED, MISSED, REACHED, Result, repeats
from race.settings import Settings


@dataclass
class Peer:
    installation: Installation
    case: Case
    mesh_file: Path
    command: list[str]
    process: "Optional[subprocess.Popen[str]]" = None

    def stop(self) -> int:
        """The end of its input ends a peer. The next request starts it again."""
        process, self.process = self.process, None
        if not process:
            return 0
        process.communicate()
        return process.returncode

    def interrupt(self) -> None:
        if process := self.process:
            process.terminate()

    def request(self, settings: Settings) -> str:
        words = {"order": settings.order, "solver": settings.solver,
                 "tolerance": settings.tolerance}
        if settings.size:
            words.update(size=settings.size, smallest=settings.smallest)
        elif settings.cells:
            for name, axis in zip("xyz", self.case.axes):
                words[name] = ",".join(map(repr, axis.cuts(
                    settings.cells, settings.layers, settings.mild_layers, settings.ratio)))
        else:
            words["file"] = self.mesh_file
        return "\t".join(f"{key}={value}" for key, value in words.items())

    def answer(self, settings: Settings) -> Report:
        self.process = self.process or subprocess.Popen(
            self.command, env=self.installation.environment(), text=True, stdin=subprocess.PIPE,
            stdout=subprocess.PIPE)
        assert self.process.stdin and self.process.stdout
        with contextlib.suppress(BrokenPipeError):
            print(self.request(settings), file=self.process.stdin, flush=True)
        for line in self.process.stdout:
            if line.startswith("{"):
                # C spells these otherwise than Python's JSON.
                return dict(json.loads(re.sub("-?(nan|inf)", "NaN", line)))
        raise Refused(f"{settings.peer} failed on {self.case.name} with {settings}", self.stop())

    def once(self, settings: Settings) -> Result:
        assert isinstance(self.case.reference, Values)
        answer = self.answer(settings)
        error = self.case.reference.error(answer["values"])
        return Result(f"{settings.peer} {answer['version']}",
                      REACHED if error <= self.case.accuracy else MISSED, answer["seconds"], error,
                      settings.describe())

    def within(self, settings: Settings, seconds: float) -> Result:
        """For a search, which goes on past settings that take too long or that the peer refuses."""
        alarm = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self.interrupt)
        alarm.start()
        try:
            return self.once(settings)
        except Refused as failure:
            return Result(settings.peer, FAILED, math.inf, math.inf, message=str(failure))
        finally:
            alarm.cancel()

    def best(self, settings: Settings) -> Result:
        """The first run warms the caches, and comes on top of the repeats."""
        first = self.once(settings)
        return min([first, *(self.once(settings) for _ in range(repeats(first.seconds or 1)))],
                   key=lambda result: result.seconds or 0)


@contextlib.contextmanager
def started(installation: Installation, case: Case, points: Sequence[Sequence[float]],
            ranks: int) -> Iterator[Peer]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_points(folder / "points.csv", points)
        mesh_file = case.problem(folder).with_suffix(".msh")
        peer = Peer(installation, case, mesh_file,
                    installation.command(case.name, folder / "points.csv", ranks))
        try:
            yield peer
        finally:
            peer.stop()


def time_peer(installation: Installation, case: Case, settings: Settings, cores: int) -> Result:
    """A small problem may be faster on one rank, and the peer may then leave cores idle."""
    assert isinstance(case.reference, Values)
    results = []
    for ranks in sorted({1, cores}):
        watch = Watch()
        with started(installation, case, case.reference.points(), ranks) as peer:
            is_serial = ranks > 1 and settings.solver == "cholmod"
            result = peer.best(replace(settings, solver="mumps") if is_serial else settings)
        result.disturbed = watch.was_disturbed()
        result.settings += f", {ranks} ranks" * (ranks > 1)
        results.append(result)
    return min(results, key=lambda result: result.time() or math.inf)
