"""Races ddelm against DOLFINx, and measures it against the machine's limits. A whole run rewrites
the tables and the plot of docs/performance.md. Exit status 1 means a missed target."""
import argparse
import os
import re
import sys
from pathlib import Path
from typing import Sequence

from command import ROOT, Refused, table
from limits import measure_limits
from plot import plot_races
from race import CASES, Race, Result, race

PAGE = ROOT / "docs" / "performance.md"
MISSED = "**missed**"
AUTOMATIC_TARGET = 3
# The header, and then the rows. The last column is the target, which the page leaves out.
Table = list[list[str]]


def describe(result: Result) -> list[str]:
    return [result.settings, f"{result.error:.1e}", f"{result.seconds:.3g}"]


def verdict(target: str, is_met: bool) -> str:
    return target if is_met else f"{target}, {MISSED}"


def peer_table(races: Sequence[Race]) -> Table:
    rows = []
    for entry in races:
        case, ours, peer = entry.case, entry.tuned, entry.peer()
        if not peer:
            sys.exit(f"the peer did not reach {case.accuracy:g} on {case.name}")
        ratio = peer.seconds / ours.seconds
        rows.append([f"`{case.name}` to {case.accuracy:.0e}", *describe(ours), *describe(peer),
                     f"{ratio:.1f}×",
                     verdict(f"≥ {case.target:g}×",
                             ratio >= case.target and ours.error <= case.accuracy)])
    return [["problem", "subdomains, neurons", "error", "seconds", "DOLFINx", "error", "seconds",
             "we are faster", "target"], *rows]


def automatic_table(races: Sequence[Race]) -> Table:
    rows = []
    for entry in races:
        case, result, peer = entry.case, entry.automatic, entry.peer()
        ratio = result.seconds / entry.tuned.seconds
        is_met = ratio <= AUTOMATIC_TARGET and result.error <= case.accuracy
        rows.append([f"`{case.name}`", *describe(result),
                     f"{peer.seconds / result.seconds:.1f}×" if peer else "", f"{ratio:.1f}×",
                     "" if case.name == "sinexp" else verdict(f"≤ {AUTOMATIC_TARGET}×", is_met)])
    return [["problem", "subdomains, neurons", "error", "seconds", "faster than DOLFINx",
             "slower than our best", "target"], *rows]


def limits_table(cores: int) -> Table:
    return [["measure", "measured", "result", "target"], *(
        [measure.name, measure.detail, measure.figure, verdict(measure.target, measure.is_met)]
        for measure in measure_limits(cores))]


def rewrite_page(tables: dict[str, Table]) -> None:
    text = PAGE.read_text(encoding="utf-8")
    for name, (header, *rows) in tables.items():
        content = table(header[:-1], [row[:-1] for row in rows])
        start, end = f"<!-- {name} -->\n", f"<!-- end of {name} -->"
        found = re.search(f"{start}(.*){end}", text, re.DOTALL)
        if not found:
            sys.exit(f"{PAGE} has no place marked {start}")
        text = f"{text[:found.start(1)]}\n{content}\n{text[found.end(1):]}"
    PAGE.write_text(text, encoding="utf-8")


def main() -> int:
    parts = [*(case.name for case in CASES), "limits"]
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"only these of {', '.join(parts)}")
    parser.add_argument("--quick", action="store_true", help="try the peer at one order only")
    parser.add_argument("--cores", type=int, default=min(len(os.sched_getaffinity(0)), 2),
                        help="for both sides (default 2)")
    parser.add_argument("--plot", type=Path, metavar="FILE.png", help="for a part of a run")
    options = parser.parse_args()
    if not set(options.parts) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    wanted = options.parts or parts
    races = []
    for case in (case for case in CASES if case.name in wanted):
        print(f"Timing {case.name}", file=sys.stderr)
        races.append(race(case, not options.quick, options.cores))
    tables = {"peer": peer_table(races), "automatic": automatic_table(races)} if races else {}
    if "limits" in wanted:
        tables["limits"] = limits_table(options.cores)
    shown = "\n".join(table(header, rows) for header, *rows in tables.values())
    print(shown)
    busy = [entry.case.name for entry in races
            if any(result.disturbed for result in (entry.tuned, entry.automatic, *entry.peer_runs))]
    if busy:
        print(f"Other programs were running during {', '.join(busy)}.")
    if not options.parts and not options.quick:
        rewrite_page(tables)
        plot_races(races, PAGE.with_name("speed.png"))
    if options.plot and races:
        plot_races(races, options.plot)
    return int(MISSED in shown)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Refused as failure:
        sys.exit(str(failure))
