"""What one side achieved on one case."""
from dataclasses import dataclass
from typing import Optional

REACHED, MISSED, GAVE_UP, FAILED = "reached", "missed", "gave up", "failed"
# Both sides repeat a run for this long, within these counts, and the fastest counts.
REPEAT_SECONDS, FEWEST_REPEATS, MOST_REPEATS = 1.5, 3, 15
# A run that is longer than this is not repeated.
LONG_SECONDS = 2


def repeats(seconds: float) -> int:
    if seconds > LONG_SECONDS:
        return 1
    return min(max(int(REPEAT_SECONDS / seconds), FEWEST_REPEATS), MOST_REPEATS)


@dataclass
class Result:
    program: str
    outcome: str
    seconds: Optional[float] = None
    error: Optional[float] = None
    # The peer's settings, or the sizes that ddelm chose.
    settings: str = ""
    peak_memory_bytes: Optional[int] = None
    message: str = ""
    disturbed: bool = False

    def time(self) -> Optional[float]:
        """Only an accurate answer has one."""
        return self.seconds if self.outcome == REACHED else None


@dataclass
class Race:
    name: str
    accuracy: float
    ours: Result
    peers: list[Result]

    def strongest(self) -> Optional[Result]:
        accurate = [peer for peer in self.peers if peer.time()]
        return min(accurate, key=lambda peer: peer.time() or 0) if accurate else None


@dataclass
class Comparison:
    """Our times for the two cases of a pair."""
    name: str
    change: str
    accuracy: float
    easier: Result
    harder: Optional[Result]
