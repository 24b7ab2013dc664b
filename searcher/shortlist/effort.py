"""How hard a search tries: the knobs that trade recall against time."""

from dataclasses import dataclass

from schemas.search import Effort


@dataclass(frozen=True)
class Breadth:
    """How much of the library one shortlist takes in."""

    probes: int
    """Cells of the window index that are read for each of the hum's windows."""
    neighbours: int
    """Song windows that vote for each of the hum's windows; 0 leaves the vote to the shingles."""
    postings: int
    """Shingle occurrences that vote in all, the rarest shingles first."""
    places: int
    """Places that go on from the vote to the rough alignment."""


@dataclass(frozen=True)
class Settings:
    rounds: tuple[Breadth, ...]
    """Ever broader shortlists. The search stops at the first in which one song is clearly ahead."""
    finalists: int
    """Places that go on from the rough alignment to the fine one."""
    exhaustive: bool = False
    """Align at every place and tempo in every song, with no shortlist."""


NARROW = Breadth(probes=3, neighbours=30, postings=3000, places=800)
BROAD = Breadth(probes=12, neighbours=140, postings=10_000, places=8000)
VAST = Breadth(probes=24, neighbours=400, postings=40_000, places=30_000)

EFFORTS: dict[Effort, Settings] = {
    "fast": Settings((NARROW,), finalists=32),
    "balanced": Settings((NARROW, BROAD), finalists=128),
    "thorough": Settings((BROAD, VAST), finalists=384),
}
