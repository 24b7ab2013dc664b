"""How hard a search tries: the knobs that trade recall against time."""

from dataclasses import dataclass
from math import ceil

from schemas.search import Effort

SHARING = 0.4
"""A phrase's shortlist shrinks with this power of the number of phrases."""
USUAL_FRAMES = 60_000_000
GROWTH, LEAST_SHARE, MOST_SHARE = 0.3, 0.3, 2.0
"""It grows with this power of the library's frames over the usual ones, within these bounds."""
RECORDED_WEIGHT = 600
"""A recording's frame counts as so many for that, since its line is so much less exact."""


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
    windows: float = 1.0
    """The share of the hum's windows that are looked up, the likeliest first. Where all are, a
    legato hum is also looked up with its long notes cut into syllables."""

    def fitted(self, phrases: int, scores: int, recordings: int) -> "Breadth":
        """For each of a hum's phrases, among so many frames of either kind of melody.

        A phrase may do with less than a whole hum, since the others lead to its place.
        """
        size = (scores + RECORDED_WEIGHT * recordings) / USUAL_FRAMES
        share = phrases**-SHARING
        rivals = share * min(max(size**GROWTH, LEAST_SHARE), MOST_SHARE)
        amounts = share * self.probes, rivals * self.neighbours, rivals * self.postings
        probes, neighbours, postings = map(ceil, amounts)
        return Breadth(probes, neighbours, postings, ceil(rivals * self.places), self.windows)


@dataclass(frozen=True)
class Settings:
    rounds: tuple[Breadth, ...]
    """Ever broader shortlists. The search stops at the first in which one song is clearly ahead."""
    finalists: int
    """Of the last shortlist, the places that go on from the rough alignment to the fine one."""
    followed: int = 50
    """The leading songs in which a phrase is tried next to the places of the other phrases."""
    combed: int = 10
    """The leading songs in which it is tried at every place."""
    exhaustive: bool = False
    """Align at every place and tempo in every song, with no shortlist."""

    @property
    def round_count(self) -> int:
        return 1 if self.exhaustive else len(self.rounds)


NARROW = Breadth(probes=2, neighbours=16, postings=0, places=200, windows=0.35)
BROAD = Breadth(probes=9, neighbours=100, postings=6000, places=4000)
VAST = Breadth(probes=24, neighbours=400, postings=40_000, places=30_000)

EFFORTS: dict[Effort, Settings] = {
    "fast": Settings((NARROW,), finalists=24, followed=12, combed=3),
    "balanced": Settings((NARROW, BROAD), finalists=80),
    "thorough": Settings((BROAD, VAST), finalists=256, followed=100, combed=30),
}

BRIEFEST = Settings((Breadth(probes=1, neighbours=1, postings=100, places=1),), finalists=1)
"""Runs all of a search's compiled code, and finds little."""
