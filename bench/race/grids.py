"""The lines of the peers' grids, which are graded towards singular edges."""
from dataclasses import dataclass
from typing import Sequence


@dataclass(frozen=True)
class Axis:
    # The ends, and the borders of materials.
    breaks: Sequence[float]
    singular: Sequence[float] = ()
    # Breaks whose singularities are milder, and take fewer layers.
    mild: Sequence[float] = ()

    def cuts(self, cells: int, layers: int, mild_layers: int, ratio: float) -> list[float]:
        """Each interval has equal cells. Those at a singular break get geometric layers."""
        cuts = set(self.breaks)
        for low, high in zip(self.breaks, self.breaks[1:]):
            width = (high - low) / cells
            cuts.update(low + i * width for i in range(1, cells))
            for end, inward in ((low, width), (high, -width)):
                count = layers * (end in self.singular) + mild_layers * (end in self.mild)
                cuts.update(end + inward * ratio**layer for layer in range(1, count + 1))
        return sorted(cuts)


def in_millimetres(breaks: Sequence[float], singular: Sequence[float] = (),
                   mild: Sequence[float] = ()) -> Axis:
    return Axis(*([1e-3 * x for x in places] for places in (breaks, singular, mild)))
