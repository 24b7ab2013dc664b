"""How hard a search tries: the knobs that trade recall against time."""

from dataclasses import dataclass

from schemas.search import Effort


@dataclass(frozen=True)
class Settings:
    probes: int
    """Cells of the window index that are read for each of the hum's windows."""
    neighbours: int
    """Song windows that vote for each of the hum's windows."""
    postings: int
    """Shingle occurrences that vote in all, the rarest shingles first."""
    places: int
    """Places that go on from the vote to the rough alignment."""
    first_places: int
    """So many of them go first, and alone if one song is clearly ahead among them."""
    finalists: int
    """Places that go on from there to the fine alignment."""
    shingles: bool = True
    windows: bool = True
    exhaustive: bool = False
    """Align at every place and tempo in every song, with no vote."""


EFFORTS: dict[Effort, Settings] = {
    "fast": Settings(
        probes=2, neighbours=20, postings=3000, places=800, first_places=400, finalists=32
    ),
    "balanced": Settings(
        probes=4, neighbours=70, postings=10_000, places=6400, first_places=800, finalists=128
    ),
    "thorough": Settings(
        probes=12, neighbours=250, postings=40_000, places=20_000, first_places=4000, finalists=384
    ),
}
