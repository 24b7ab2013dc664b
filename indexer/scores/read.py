"""From a file of written music, in any of the formats, to its pieces."""

import os
import re
from collections.abc import Iterable
from pathlib import Path, PurePath
from typing import Literal

from indexer.files import Source, Upload, decode_text, name_of, open_source, read_bytes
from indexer.scores.abc_book import read_abc
from indexer.scores.limits import MAX_BOOK_HOURS, check_limit
from indexer.scores.midi import is_midi, read_midi
from indexer.scores.notation import read_kern, read_musicxml
from indexer.scores.score import Score
from indexer.scores.tune import find_tunes
from indexer.scores.ultrastar import is_ultrastar, read_ultrastar
from schemas.errors import InputError, too_long
from schemas.limits import MAX_RECORDING_BYTES, MAX_SCORE_BYTES, MAX_SCORE_S
from schemas.melody import Melody, Notes
from schemas.song import Piece

Format = Literal["midi", "ultrastar", "musicxml", "abc", "kern"]

FORMATS: dict[str, Format] = {
    ".mid": "midi",
    ".midi": "midi",
    ".kar": "midi",
    ".rmi": "midi",
    ".smf": "midi",
    ".musicxml": "musicxml",
    ".mxl": "musicxml",
    ".abc": "abc",
    ".krn": "kern",
}
SHARED_SUFFIXES = (".txt", ".xml")
"""Most files with these are not music, so their content has to tell."""
SCORE_SUFFIXES = frozenset({*FORMATS, *SHARED_SUFFIXES})

HEAD_BYTES = 8192
ABC_TUNE = re.compile(r"^X: *\d+\s*^(?:[A-Z%].*\n)*?K:", re.MULTILINE)
PITCHES = (0, 127)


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


def read_score(source: Source) -> list[Piece]:
    """The pieces in a file: one, or those of a tune book."""
    name = name_of(source)
    found = [(score, lines) for score in _scores(source) if (lines := find_tunes(score))]
    if not found:
        raise InputError(name, "the file holds no pitched notes")
    _check_range([line for _, lines in found for line in lines], name)
    stem = PurePath(name).stem
    return [
        Piece(
            score.title or (stem if len(found) == 1 else f"{stem} {number}"),
            score.artist,
            tuple(map(Melody.from_notes, lines)),
            score.audio,
        )
        for number, (score, lines) in enumerate(found, start=1)
    ]


def _scores(source: Source) -> Iterable[Score]:
    name, data = name_of(source), read_bytes(source, max_bytes=MAX_SCORE_BYTES)
    match _format(data[:HEAD_BYTES], PurePath(name).suffix.lower()):
        case "midi":
            return [read_midi(data, name)]
        case "ultrastar":
            folder = None if isinstance(source, Upload) else Path(source).absolute().parent
            return [read_ultrastar(data, name, folder)]
        case "musicxml":
            return read_musicxml(data, name)
        case "abc":
            return read_abc(data, name)
        case "kern":
            return read_kern(data, name)
    raise InputError(name, "not a score: expected MIDI, UltraStar, MusicXML, ABC or kern")


def _format(head: bytes, suffix: str) -> Format | None:
    """MIDI is known by its first bytes under any name, and the others by their suffix."""
    if is_midi(head):
        return "midi"
    if suffix not in SHARED_SUFFIXES:
        return FORMATS.get(suffix)
    text = "\n".join(decode_text(head).splitlines())
    if suffix == ".xml":
        return "musicxml" if "<score-partwise" in text or "<score-timewise" in text else None
    return "ultrastar" if is_ultrastar(text) else "abc" if ABC_TUNE.search(text) else None


def _check_range(lines: list[Notes], name: str) -> None:
    """Frames cost memory in proportion to time, so time is checked before any is made."""
    lengths_s = [float(line["onset_s"][-1] + line["duration_s"][-1]) for line in lines]
    if not all(length_s <= MAX_SCORE_S for length_s in lengths_s):
        raise too_long(name, MAX_SCORE_S)
    check_limit(sum(lengths_s) / 3600, MAX_BOOK_HOURS, "hours of music", name)
    low, high = PITCHES
    if any(line["pitch"].min() < low or line["pitch"].max() > high for line in lines):
        raise InputError(name, f"the tune has a note outside the MIDI range of {low} to {high}")
