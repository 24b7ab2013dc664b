"""Read a taps file: a line per note, with its time in seconds and perhaps a gesture."""

import os
import re
import unicodedata
from collections.abc import Sequence

from indexer.files import Source, Upload, decode_unicode, name_of, read_bytes
from schemas.errors import InputError, LimitError
from schemas.limits import MAX_QUERY_S, MAX_TEXT_BYTES
from schemas.transcription import MAX_NOTES, Gesture, Tap

GESTURES: dict[str, Gesture | None] = {
    "up": "up",
    "down": "down",
    "same": "same",
    "-": None,
    "": None,
}

PADDING = " \t,;|\x1a"
"""What may lie between and around the fields. The last is the DOS end-of-file mark."""
TYPOGRAPHY = str.maketrans(dict.fromkeys("\"'“”‘’\ufeff\u200b", " ") | dict.fromkeys("–—−", "-"))
COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")
"""A spreadsheet's `#N/A` or `#VALUE!` is a fault to report, and no comment."""
TIME = re.compile(r"[-+]?(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:e[-+]?\d+)?(?=[ \t,;|]|$)")


def as_taps(taps: Sequence[Tap] | Source) -> Sequence[Tap]:
    """Taps as they are, or from the file that holds them."""
    return read_taps(taps) if isinstance(taps, str | os.PathLike | Upload) else taps


def read_taps(source: Source) -> list[Tap]:
    """The taps of a file, in order of time, however an editor or a spreadsheet saved it."""
    name = name_of(source)
    data = read_bytes(source, max_bytes=MAX_TEXT_BYTES)
    # Times and gestures are ASCII, so a legacy code page can only garble a heading.
    text = decode_unicode(data) or data.decode("latin-1")
    if "\0" in text:
        raise InputError(name, "not a taps file: it is not text")

    taps: list[Tap] = []
    for number, line in enumerate(text.splitlines(), start=1):
        fields = _clean(line)
        if not fields or (not taps and _is_heading(fields)):
            continue
        try:
            taps.append(_parse_tap(fields))
        except ValueError as error:
            raise InputError(name, f"line {number}: {error}") from None
        if len(taps) > MAX_NOTES:
            raise LimitError(name, f"more than the limit of {MAX_NOTES:,} taps")
    if not taps:
        raise InputError(name, "no taps: each line should begin with a time in seconds")
    return sorted(taps, key=lambda tap: tap.time_s)


def _clean(line: str) -> str:
    """A line in plain lower case, without its comment, quotes and empty cells."""
    plain = unicodedata.normalize("NFKC", COMMENT.sub("", line)).translate(TYPOGRAPHY)
    return plain.lower().strip(PADDING)


def _is_heading(fields: str) -> bool:
    """Whether a line is a title or the columns' names, and not a tap with a mistyped time."""
    words = _words(fields)
    has_gesture = words[0] in GESTURES or (len(words) <= 3 and words[-1] in GESTURES)
    return not (has_gesture or re.search(r"\d", words[0]) or words[0] in ("nan", "inf"))


def _words(fields: str) -> list[str]:
    return re.split(f"[{PADDING}]+", fields.strip(PADDING))


def _parse_tap(fields: str) -> Tap:
    time = TIME.match(fields)
    if time is None:
        raise ValueError(f"{_words(fields)[0][:20]!r} is not a time in seconds")
    time_s = float(time[0].replace(",", "."))
    if not 0 <= time_s <= MAX_QUERY_S:
        raise ValueError(f"{time[0][:20]!r} is not a time from 0 to {MAX_QUERY_S:g} seconds")
    word = _words(fields[time.end() :])[0]  # Further columns are the writer's own.
    if word not in GESTURES:
        raise ValueError(f"{word[:20]!r} is not a gesture: write up, down, same or -")
    return Tap(time_s, GESTURES[word])
