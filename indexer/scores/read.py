"""From a file of written music, in any of the formats, to its pieces."""

import logging
import os
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from pathlib import PurePath
from typing import Literal

from indexer.files import (
    Neighbours,
    Source,
    clean,
    decode_text,
    name_of,
    open_source,
    read_bytes,
    title_of_file,
)
from indexer.scores.abc_book import is_abc, read_abc
from indexer.scores.kern import read_kern
from indexer.scores.limits import MAX_BOOK_HOURS, MAX_NOTATED_NOTES, check_limit
from indexer.scores.midi import is_midi, read_midi
from indexer.scores.musescore import read_musescore
from indexer.scores.musicxml import ROOTS, read_musicxml
from indexer.scores.score import Bar, Entry, Score
from indexer.scores.tune import find_tunes
from indexer.scores.ultrastar import is_ultrastar, read_ultrastar
from schemas.errors import InputError, too_long
from schemas.limits import MAX_RECORDING_BYTES, MAX_SCORE_BYTES, MAX_SCORE_S
from schemas.melody import Melody, Notes
from schemas.song import Piece

Format = Literal["midi", "ultrastar", "musicxml", "musescore", "abc", "kern"]

FORMATS: dict[str, Format] = {
    ".mid": "midi",
    ".midi": "midi",
    ".kar": "midi",
    ".rmi": "midi",
    ".smf": "midi",
    ".musicxml": "musicxml",
    ".mxl": "musicxml",
    ".mscz": "musescore",
    ".mscx": "musescore",
    ".abc": "abc",
    ".krn": "kern",
    ".kern": "kern",
}
SHARED_SUFFIXES = (".txt", ".xml")
"""Most files with these are not music, so their content has to tell."""
SCORE_SUFFIXES = frozenset({*FORMATS, *SHARED_SUFFIXES})

HEAD_BYTES = 8192
PITCHES = (0, 127)

log = logging.getLogger(__name__)


def is_score(path: str | os.PathLike[str]) -> bool:
    """Whether `read_score` is the reader for a file, be the file sound or damaged."""
    suffix = PurePath(path).suffix.lower()
    if suffix in FORMATS:
        return True
    try:
        with open_source(path, max_bytes=MAX_RECORDING_BYTES) as file:
            return _format(file.read(HEAD_BYTES), suffix) is not None
    except InputError:
        return False


def _log_flaw(flaw: InputError) -> None:
    log.warning("hanauta: %s", clean(str(flaw)))


def read_score(source: Source, *, on_flaw: Callable[[InputError], None] = _log_flaw) -> list[Piece]:
    """The pieces in a file: one, or those of a tune book.

    `on_flaw` is told of each tune that is left out. If all are, the first one's error is raised.
    """
    return [
        Piece(
            title,
            score.artist,
            tuple(map(Melody.from_notes, lines)),
            score.audio,
            titled=score.title is not None,
            album=score.album,
            year=score.year,
            cover=score.cover,
            lyrics=score.lyrics,
            companions=score.companions,
        )
        for title, score, lines in _read(source, on_flaw)
    ]


def read_bars(source: Source, title: str) -> list[Bar]:
    """The bars of a file's only piece, or of that with this title; none if it states no metre."""
    found = _read(source, on_flaw=lambda _: None)
    fitting = (score for name, score, _ in found if name == title or len(found) == 1)
    return list(islice(next(fitting, Score([])).bars, MAX_NOTATED_NOTES))


def _read(
    source: Source, on_flaw: Callable[[InputError], None]
) -> list[tuple[str, Score, list[Notes]]]:
    """Each piece's title, its score and the lines that may be its tune."""
    name = name_of(source)
    found, flaws, hours = [], [], 0.0
    for read, label in _entries(source):
        try:
            score = read()
            lines = _checked(find_tunes(score), name)
        except InputError as error:
            flaws.append(type(error)(name, f"{label}: {error.cause}") if label else error)
            continue
        found.append((score, lines))
        hours += sum(map(_length_s, lines)) / 3600
        check_limit(hours, MAX_BOOK_HOURS, "hours of music", name)
    if not found:
        raise flaws[0]
    for flaw in flaws:
        on_flaw(flaw)
    stem = title_of_file(name)
    return [
        (score.title or (stem if len(found) == 1 else f"{stem} {number}"), score, lines)
        for number, (score, lines) in enumerate(found, start=1)
    ]


def _entries(source: Source) -> Iterable[Entry]:
    name, data = name_of(source), read_bytes(source, max_bytes=MAX_SCORE_BYTES)
    match _format(data[:HEAD_BYTES], PurePath(name).suffix.lower()):
        case "midi":
            return [Entry(partial(read_midi, data, name))]
        case "ultrastar":
            return [Entry(partial(read_ultrastar, data, name, Neighbours(source)))]
        case "musicxml":
            return [Entry(partial(read_musicxml, data, name))]
        case "musescore":
            return [Entry(partial(read_musescore, data, name))]
        case "abc":
            return read_abc(data, name)
        case "kern":
            return read_kern(data, name)
    raise InputError(name, "not a score in MIDI, UltraStar, MusicXML, MuseScore, ABC or kern")


def _format(head: bytes, suffix: str) -> Format | None:
    """MIDI is known by its first bytes under any name, and the others by their suffix."""
    if is_midi(head):
        return "midi"
    if suffix not in SHARED_SUFFIXES:
        return FORMATS.get(suffix)
    text = "\n".join(decode_text(head).splitlines())
    if suffix == ".xml":
        return "musicxml" if any(f"<{root}" in text for root in ROOTS) else None
    return "ultrastar" if is_ultrastar(text) else "abc" if is_abc(text) else None


def _checked(lines: list[Notes], name: str) -> list[Notes]:
    """Frames cost memory in proportion to time, so time is checked before any is made."""
    if not lines:
        raise InputError(name, "there are no pitched notes")
    if not all(_length_s(line) <= MAX_SCORE_S for line in lines):
        raise too_long(name, MAX_SCORE_S)
    low, high = PITCHES
    if any(line["pitch"].min() < low or line["pitch"].max() > high for line in lines):
        raise InputError(name, f"the tune has a note outside the MIDI range of {low} to {high}")
    return lines


def _length_s(line: Notes) -> float:
    return float(line["onset_s"][-1] + line["duration_s"][-1])
