"""The results as Markdown."""
from typing import Optional, Sequence

from command import table
from race.result import FAILED, GAVE_UP, Comparison, Race, Result

# Times within this factor are not told apart.
NOISE = 1.1


def figure(number: float) -> str:
    return f"{number:.0f}" if number >= 9.95 else f"{number:#.2g}"


def power(number: Optional[float], digits: int = 1) -> str:
    return "" if number is None else f"{number:.{digits}e}".replace("e-0", "e-")


def time_of(result: Result) -> str:
    if time := result.time():
        return figure(time)
    return f"**{'no answer' if result.outcome == FAILED else result.outcome}**"


def megabytes(result: Result) -> str:
    return f"{result.peak_memory_bytes / 1e6:.0f}" if result.peak_memory_bytes else ""


def verdict(race: Race) -> str:
    ours, peer = race.ours.time(), race.strongest()
    theirs = peer and peer.time()
    if not theirs:
        return "no peer reached it"
    if not ours:
        return "**loses**"
    if max(ours / theirs, theirs / ours) < NOISE:
        return "even"
    return (f"{figure(theirs / ours)}× faster" if ours < theirs else
            f"**{figure(ours / theirs)}× slower**")


def race_table(races: Sequence[Race]) -> str:
    rows = []
    for race in races:
        peer = race.strongest()
        rows.append([f"`{race.name}`", power(race.accuracy, 0), time_of(race.ours),
                     power(race.ours.error), megabytes(race.ours),
                     *([peer.program, time_of(peer), power(peer.error)] if peer else [""] * 3),
                     verdict(race)])
    return table(["case", "to", "ddelm, s", "error", "peak MB", "strongest peer", "s", "error",
                  "ddelm"], rows)


def settings_table(races: Sequence[Race]) -> str:
    return table(["case", "peer", "settings", "s", "error"], [
        [f"`{race.name}`", peer.program, peer.settings, time_of(peer), power(peer.error)]
        for race in races for peer in race.peers])


def comparison_table(comparisons: Sequence[Comparison]) -> str:
    def cells(result: Optional[Result]) -> list[str]:
        if not result:
            return ["not run", "", ""]
        return [time_of(result), power(result.error), megabytes(result)]

    rows = []
    for each in comparisons:
        easier, harder = each.easier.time(), each.harder and each.harder.time()
        rows.append([f"`{each.name}`", power(each.accuracy, 0), *cells(each.easier), each.change,
                     *cells(each.harder),
                     f"{figure(harder / easier)}×" if easier and harder else ""])
    return table(["case", "to", "s", "error", "peak MB", "with", "s", "error", "peak MB", "time"],
                 rows)


def shortfall(name: str, result: Result) -> str:
    if result.outcome == GAVE_UP:
        return f"{name}: gave up after {figure(result.seconds or 0)} s: {result.message}"
    return f"{name}: {result.message or f'missed, with an error of {power(result.error)}'}"
