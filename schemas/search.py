"""What a search answers."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:  # NumPy stays off the path of `hanauta --help`.
    from schemas.melody import Floats

Effort = Literal["fast", "balanced", "thorough"]


@dataclass(frozen=True, eq=False)
class Overlay:
    """A hum laid over the passage that it matched, on the song's clock and in the song's key."""

    melody: int
    """Which of the song's melodies, counted from 0."""
    times_s: "Floats"
    hum_pitch: "Floats"
    """Semitones; NaN where the singer rests."""
    song_pitch: "Floats"


@dataclass(frozen=True)
class Match:
    """A song, and the place in it that fits the hum best."""

    id: str
    title: str
    artist: str | None
    source: str
    score: float
    """From 0 to 1, higher for a better fit; it does not depend on the rest of the library."""
    start_s: float
    end_s: float
    transpose: float
    """Semitones by which the hum lies above the song."""
    tempo: float
    """The hum's speed over the song's: above 1 is faster."""
    overlay: Overlay = field(repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "title": self.title,
            "artist": self.artist,
            "source": self.source,
            "score": round(self.score, 3),
            "start_s": round(self.start_s, 2),
            "end_s": round(self.end_s, 2),
            "transpose": round(self.transpose, 1),
            "tempo": round(self.tempo, 2),
        }


@dataclass(frozen=True)
class SearchResult:
    """The best songs for one query, best first, one match a song."""

    query: str
    confident: bool
    """Whether the first match can be believed."""
    matches: tuple[Match, ...]
    stage_ms: dict[str, float] = field(repr=False, compare=False)
    """The time of each stage, in order. The stages may change between releases."""

    @property
    def elapsed_ms(self) -> float:
        """From decoding to ranking."""
        return sum(self.stage_ms.values())

    def to_json(self) -> dict[str, Any]:
        return {
            "query": self.query,
            "confident": self.confident,
            "elapsed_ms": round(self.elapsed_ms, 1),
            "matches": [match.to_json() for match in self.matches],
        }
