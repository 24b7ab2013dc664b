"""Written music as every reader hands it over, before the tune is looked for."""

from dataclasses import dataclass

from schemas.errors import LimitError
from schemas.limits import MAX_SCORE_NOTES
from schemas.melody import Notes


@dataclass(frozen=True, eq=False)
class Part:
    """What one instrument or voice plays."""

    notes: Notes
    """In any order, chords and overlaps included."""
    sung: float = 0.0
    """From 0 to 1: how closely the notes go with the syllables of the lyrics, if there are any."""


@dataclass(frozen=True, eq=False)
class Score:
    """The pitched parts of one piece, and what the file calls it."""

    parts: list[Part]
    title: str | None = None
    artist: str | None = None
    audio: str | None = None


def check_note_count(count: int, name: str) -> None:
    if count > MAX_SCORE_NOTES:
        raise LimitError(name, f"more notes than the limit of {MAX_SCORE_NOTES:,}")
