"""Draws error against time for each race."""
from pathlib import Path
from typing import Any, Sequence

from matplotlib.figure import Figure

from race import Race, Result

OURS, PEER = "#0072b2", "#d55e00"


def frontier(results: Sequence[Result]) -> list[Result]:
    """Those that no other beats in both time and error."""
    kept: list[Result] = []
    for result in sorted(results, key=lambda result: result.seconds):
        if result.error < (kept[-1].error if kept else 1):
            kept.append(result)
    return kept


def draw(axes: Any, results: Sequence[Result], style: str, **options: object) -> None:
    axes.loglog([result.seconds for result in results], [result.error for result in results], style,
                **options)


def plot_races(races: Sequence[Race], path: Path) -> None:
    figure = Figure(figsize=(10, 6), layout="constrained")
    panels = list(figure.subplots(2, 3).flat)
    for axes, race in zip(panels, races):
        axes.axhline(race.case.accuracy, color="grey", linestyle=":",
                     label="the accuracy asked for")
        draw(axes, race.peer_runs, ".", color=PEER, alpha=0.4, label="DOLFINx, each setting tried")
        draw(axes, frontier(race.peer_runs), "s-", color=PEER, ms=4,
             label="DOLFINx, the best of them")
        draw(axes, frontier([*race.ladder, race.automatic]), "o-", color=OURS, ms=4,
             label="ddelm, --accuracy alone")
        draw(axes, [race.tuned], "*", color=OURS, ms=13, label="ddelm, best settings")
        axes.set(title=race.case.name, xlabel="seconds", ylabel="relative L2 error")
        axes.tick_params(which="minor", labelbottom=False, labelleft=False)
        axes.set_xlim(min(axes.get_xlim()[0], race.tuned.seconds / 3), axes.get_xlim()[1] * 2)
    for axes in panels[len(races):]:
        axes.axis("off")
    panels[-1].legend(*panels[0].get_legend_handles_labels(), loc="center", frameon=False)
    figure.savefig(path, dpi=110, metadata={"Software": None})
