"""Races ddelm against finite elements, and against its own time on easier problems. A run of all
the cases rewrites the tables and the chart of docs/performance.md. Exit status 1 means that a peer
missed an accuracy, so that its settings need a new search."""
import argparse
import json
import os
import platform
import re
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Iterator, Sequence

from command import ROOT, Refused, table
from page import PAGE, rewrite_page
from race.cases import ON_REQUEST, PAIRS, RACES, Case
from race.installed import Installation, default_folder
from race.ours import time_ours
from race.peer import started, time_peer
from race.references import Values
from race.result import REACHED, Comparison, Race, Result
from race.search import Search
from race.settings import BEST
from race.tables import comparison_table, power, race_table, settings_table, shortfall, time_of

LARGE_MAX_SECONDS = 600


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def parse_options() -> argparse.Namespace:
    names = [*RACES, *PAIRS]
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE",
                        help=f"only these of {', '.join(names)}")
    parser.add_argument("--peers", type=Path, default=default_folder(), metavar="FOLDER",
                        help="holds their environments (default $DDELM_PEERS, or build-peers)")
    parser.add_argument("--cores", type=int, default=1, help="for both sides (default 1)")
    parser.add_argument("--large", action="store_true",
                        help=f"also solve {ON_REQUEST}, a plate with 2,000 holes")
    parser.add_argument("--max-seconds", type=float, default=60, metavar="S",
                        help="after which ddelm gives up (default 60)")
    parser.add_argument("--search", action="store_true",
                        help="look for faster settings of the peers, and race nothing")
    parser.add_argument("--results", type=Path, default=ROOT / "build" / "speed.json",
                        metavar="FILE.json", help="(default build/speed.json)")
    parser.add_argument("--chart", type=Path, metavar="FILE.png", help="for a part of a run")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(names):
        parser.error(f"there is no case {min(unknown)}; the cases are {', '.join(names)}")
    if not 1 <= options.cores <= len(os.sched_getaffinity(0)):
        parser.error(f"--cores must be from 1 to {len(os.sched_getaffinity(0))}")
    options.peers = options.peers.resolve()
    options.large |= ON_REQUEST in options.cases
    return options


def with_all_peers(cases: Sequence[Case], folder: Path) -> list[Case]:
    """A race against the weaker peer alone would flatter us."""
    skipped = set()
    for peer in sorted({settings.peer for case in cases for settings in BEST[case.name]}):
        installation = Installation(peer, folder)
        if not installation.exists():
            names = [case.name for case in cases
                     if any(settings.peer == peer for settings in BEST[case.name])]
            say(f"Skipping {', '.join(names)}: {peer} is missing. To install it:\n"
                f"  {installation.how_to_install()}")
            skipped.update(names)
    return [case for case in cases if case.name not in skipped]


def search(case: Case, options: argparse.Namespace) -> None:
    assert isinstance(case.reference, Values)
    rows = []
    for stored in BEST[case.name]:
        say(f"Searching {stored.peer} on {case.name}")
        with started(Installation(stored.peer, options.peers), case, case.reference.points(),
                     options.cores) as peer:
            walk = Search(case, peer.within)
            found = walk.run(stored)
        rows += [[f"{case.name}, {kind}", repr(settings), time_of(walk.tried[settings]),
                  power(walk.tried[settings].error)]
                 for kind, settings in (("stored", stored), (f"best of {len(walk.tried)}", found))
                 if settings]
    print(table(["case", "for bench/race/settings.py", "s", "error"], rows), flush=True)


def run_race(case: Case, options: argparse.Namespace) -> Race:
    say(f"Racing {case.name}")
    peers = [time_peer(Installation(settings.peer, options.peers), case, settings, options.cores)
             for settings in BEST[case.name]]
    ours, = time_ours([case], options.cores, options.max_seconds)
    return Race(case.name, case.accuracy, ours, peers)


def compare(name: str, options: argparse.Namespace) -> Comparison:
    pair, is_large = PAIRS[name], name == ON_REQUEST
    cases = [pair.easier] if is_large and not options.large else [pair.easier, pair.harder]
    say(f"Timing {' and '.join(case.name for case in cases)}")
    limit = max(options.max_seconds, LARGE_MAX_SECONDS * (is_large and options.large))
    easier, *harder = time_ours(cases, options.cores, limit)
    return Comparison(pair.easier.name, pair.change, pair.easier.accuracy, easier,
                      harder[0] if harder else None)


def machine(options: argparse.Namespace) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return (f"Measured on {options.cores} core{'s' * (options.cores > 1)} "
            f"({model[1] if model else platform.machine()}) with {memory / 2**30:.0f} GB, "
            f"and `--max-seconds {options.max_seconds:g}` for ddelm.\n")


def named_results(races: Sequence[Race],
                  comparisons: Sequence[Comparison]) -> Iterator[tuple[str, Result]]:
    for race in races:
        for result in (race.ours, *race.peers):
            yield f"{result.program} on {race.name}", result
    for each in comparisons:
        yield f"ddelm on {each.name}", each.easier
        if each.harder:
            yield f"ddelm on {each.name} with {each.change}", each.harder


def draw(races: Sequence[Race], path: Path) -> None:
    # Only the chart needs Matplotlib.
    from race.chart import draw_races
    draw_races(races, path)


def report(races: Sequence[Race], comparisons: Sequence[Comparison],
           options: argparse.Namespace) -> int:
    options.results.parent.mkdir(parents=True, exist_ok=True)
    options.results.write_text(json.dumps({
        "machine": machine(options), "cores": options.cores, "races": list(map(asdict, races)),
        "comparisons": list(map(asdict, comparisons))}, indent=1) + "\n", encoding="utf-8")
    contents = {"machine": machine(options)}
    if races:
        contents.update(races=race_table(races), settings=settings_table(races))
    if comparisons:
        contents.update(comparisons=comparison_table(comparisons))
    print("\n".join(contents.values()))
    results = dict(named_results(races, comparisons))
    for name, result in results.items():
        if result.outcome != REACHED:
            print(shortfall(name, result))
    if busy := sum(result.disturbed for result in results.values()):
        print(f"Other programs were running during {busy} of {len(results)} timings: see "
              f"`disturbed` in {options.results}.")
    is_fair = all(peer.time() for race in races for peer in race.peers)
    if is_fair and not options.cases and len(races) == len(RACES):
        rewrite_page(contents)
        draw(races, PAGE.with_name("speed.png"))
    elif not options.cases:
        print(f"{PAGE.name} is left as it was, since a peer was missing or missed its accuracy.")
    if options.chart and races:
        draw(races, options.chart)
    return int(not is_fair)


def main() -> int:
    options = parse_options()
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-options.cores:])
    wanted = options.cases or [*RACES, *PAIRS]
    cases = with_all_peers([RACES[name] for name in RACES if name in wanted], options.peers)
    if options.search:
        for case in cases:
            search(case, options)
        return 0
    return report([run_race(case, options) for case in cases],
                  [compare(name, options) for name in PAIRS if name in wanted], options)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Refused as failure:
        sys.exit(str(failure))
