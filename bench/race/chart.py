"""Draws each race: both times, and who is ahead."""
from pathlib import Path
from typing import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from race.result import Race
from race.tables import power, time_of, verdict

OURS, PEER = "#0072b2", "#d55e00"


def lead(race: Race) -> float:
    peer, ours = race.strongest(), race.ours.time()
    return (peer.time() or 0) / ours if peer and ours else 0


def remark(race: Race) -> str:
    peer, outcome = race.strongest(), verdict(race).strip("*")
    if not race.ours.time():
        return f"ddelm: {time_of(race.ours).strip('*')}"
    if not peer:
        return outcome
    return f"{outcome} {'with' if outcome == 'even' else 'than'} {peer.program.split()[0]}"


def draw_races(races: Sequence[Race], path: Path) -> None:
    ranked = sorted(races, key=lead)
    figure = Figure(figsize=(9, 1.3 + 0.36 * len(ranked)), layout="constrained")
    axes = figure.subplots()
    remarks = []
    for row, race in enumerate(ranked):
        peer = race.strongest()
        ours, theirs = race.ours.time(), peer and peer.time()
        colour = OURS if lead(race) > 1 else PEER
        if ours and theirs:
            axes.plot([ours, theirs], [row, row], color=colour, alpha=0.35, linewidth=4)
        if ours:
            axes.plot(ours, row, "o", color=OURS, markersize=8, label="ddelm, --accuracy alone")
        if theirs:
            axes.plot(theirs, row, "s", color=PEER, markersize=7,
                      label="the strongest peer, at its best settings")
        remarks.append((remark(race), colour))
    for row, (text, colour) in enumerate(remarks):
        axes.annotate(text, (1.02, row), xycoords=axes.get_yaxis_transform(), va="center",
                      color=colour)
    axes.set_yticks(range(len(ranked)),
                    [f"{race.name} to {power(race.accuracy, 0)}" for race in ranked])
    axes.set(xscale="log", xlabel="seconds", ylim=(-0.6, len(ranked) - 0.4))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
    axes.grid(alpha=0.25)
    handles, labels = axes.get_legend_handles_labels()
    marks = dict(sorted(zip(labels, handles), key=lambda mark: str(mark[0])))
    axes.legend(marks.values(), marks, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=2,
                frameon=False)
    figure.savefig(path, dpi=110, metadata={"Software": None})
