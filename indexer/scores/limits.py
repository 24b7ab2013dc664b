"""Limits on the make-up of a score, beside those on its size in `schemas.limits`.

Each stops a small file from taking minutes or gigabytes, and lies well above real music.
"""

from indexer.files import decode_text
from schemas.errors import LimitError
from schemas.limits import MAX_SCORE_NOTES

MAX_PARTS = 1024
"""MIDI tracks, parts, staves, kern spines or ABC voices. An orchestra has a few dozen."""

MAX_MIDI_EVENTS = 4 * MAX_SCORE_NOTES
"""Two to a note, and as many again for controllers."""

MAX_TEXT_LINES = 1_000_000
"""In an UltraStar, ABC or kern file."""

MAX_NOTATED_NOTES = 100_000
"""Notes, rests and bars of one piece in staff notation, before its repeats are played out."""

MAX_PASSES = 9
"""Through one repeated passage. Further ones are left out."""

MAX_XML_TAGS = 3_000_000
"""A tag takes about 100 bytes of memory, and as few as 4 in the file."""

MAX_TUNE_CHARACTERS = 500_000
"""In one tune of an ABC book."""

MAX_BOOK_TUNES = 20_000
MAX_BOOK_HOURS = 1000
"""All the tunes of one file together, whose frames take about 600 MB."""


def check_limit(count: float, limit: int, things: str, name: str) -> None:
    if count > limit:
        raise LimitError(name, f"more {things} than the limit of {limit:,}")


def decode_lines(data: bytes, name: str, *, stated: str | None = None) -> str:
    """A score's text, within the limit, with a line feed alone at the end of each line."""
    text = decode_text(data, stated=stated).replace("\r\n", "\n").replace("\r", "\n")
    check_limit(text.count("\n"), MAX_TEXT_LINES, "lines", name)
    return text
