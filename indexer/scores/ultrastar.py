"""UltraStar karaoke songs: `#KEY:value` headers, then a line for each syllable's note."""

import re
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from indexer.files import clean, decode_unicode
from indexer.scores.limits import check_limit, decode_lines
from indexer.scores.score import Part, Score, make_clock, timed_notes
from schemas.errors import InputError
from schemas.limits import MAX_SCORE_NOTES

HEADING = re.compile(r"^[ \t]*#([A-Za-z0-9]+)[ \t]*:(.*)$", re.MULTILINE)
NOTE = re.compile(r"([:*FRG])\s*(-?\d{1,9})\s+(-?\d{1,9})\s+(-?\d{1,4})(?!\d)", re.IGNORECASE)
LINE_BREAK = re.compile(r"-\s*(-?\d{1,9})(?:\s+(-?\d{1,9}))?")
TEMPO_CHANGE = re.compile(r"B\s*(\d{1,9})\s+(\S+)")
SINGER = re.compile(r"P\s*(\d)", re.IGNORECASE)
PITCHED = ":*"
"""Plain and golden notes. Freestyle and rap have no pitch to speak of."""
MIDDLE_C = 60
BEATS_A_QUARTER = 4
MIN_BPM, MAX_NUMBER = 1.0, 1e9

Rows = list[tuple[int, int, int]]


def is_ultrastar(text: str) -> bool:
    """Whether the start of a text has a song's tempo, or else its title and a note."""
    keys = {key.upper() for key, _ in HEADING.findall(text)}
    return "BPM" in keys or ("TITLE" in keys and any(map(NOTE.match, text.split("\n"))))


def read_ultrastar(data: bytes, name: str, folder: Path | None) -> Score:
    """`folder` is where the file lies, and so where its recording may."""
    text = _decode(data, name)
    headers = {key.upper(): value.strip() for key, value in HEADING.findall(text)}
    if "BPM" not in headers:
        raise InputError(name, "the UltraStar song has no #BPM line")
    singers, changes = _body(text, name, relative=headers.get("RELATIVE", "").lower() == "yes")
    clock = make_clock(
        {beat: _beat_s(bpm, name) for beat, bpm in ({0: headers["BPM"]} | changes).items()},
        start_s=_number(headers.get("GAP") or "0", "#GAP", name) / 1000,
    )
    # Singers take turns, and a hum passes from one to the other.
    together = [[row for rows in singers for row in rows]] if len(singers) > 1 else []
    return Score(
        [Part(timed_notes(rows, clock)) for rows in together + singers],
        clean(headers.get("TITLE")),
        clean(headers.get("ARTIST")),
        audio=_recording(folder, headers) if folder else None,
    )


def _decode(data: bytes, name: str) -> str:
    """Unicode, else the code page that `#ENCODING` names, else the likeliest."""
    stated = re.search(rb"#ENCODING: *(CP125[0-8])", data, re.IGNORECASE)
    if stated and decode_unicode(data) is None:
        data = data.decode(stated[1].decode(), "replace").encode()
    return decode_lines(data, name)


def _body(text: str, name: str, *, relative: bool) -> tuple[list[Rows], dict[int, str]]:
    """Each singer's notes, in beats, and the changes of tempo."""
    singers: dict[str, Rows] = {}
    changes = {}
    singer, origin, count = "1", 0, 0
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if note := NOTE.match(line):
            count += 1
            check_limit(count, MAX_SCORE_NOTES, "notes", name)
            start, length, pitch = origin + int(note[2]), int(note[3]), MIDDLE_C + int(note[4])
            if note[1] in PITCHED:
                singers.setdefault(singer, []).append((start, start + max(length, 1), pitch))
        elif line.startswith(tuple(PITCHED)):
            cause = f"{line[:30]!r} is not a note: expected its beat, length and pitch"
            raise InputError(name, f"line {number}: {cause}")
        elif relative and (line_break := LINE_BREAK.match(line)):
            origin += int(line_break[2] or line_break[1])
        elif change := TEMPO_CHANGE.match(line):
            changes[origin + int(change[1])] = change[2]
        elif turn := SINGER.fullmatch(line):
            singer, origin = turn[1], 0
        elif line.upper() == "E":
            break
    return list(singers.values()), changes


def _beat_s(text: str, name: str) -> float:
    bpm = _number(text, "#BPM", name)
    if bpm < MIN_BPM:
        raise InputError(name, f"#BPM is {bpm:g}, which is no tempo")
    return 60 / bpm / BEATS_A_QUARTER


def _number(text: str, key: str, name: str) -> float:
    """With a decimal point or, as many songs have it, a comma."""
    with suppress(ValueError):
        if abs(value := float(text.replace(",", "."))) < MAX_NUMBER:
            return value
    raise InputError(name, f"{key} is {text[:20]!r}, which is not a number")


def _recording(folder: Path, headers: dict[str, str]) -> str | None:
    """The sound file that the song names, in any letter case.

    It will be served to listeners, so it must lie beside the song and really be sound.
    """
    from indexer.sound import read_tags  # No other score needs a decoder.

    with suppress(OSError):
        beside = {path.name.lower(): path for path in folder.iterdir()}
        for key in ("AUDIO", "MP3"):
            if path := beside.get(PureWindowsPath(headers.get(key, "")).name.lower()):
                with suppress(InputError):
                    read_tags(path)
                    return str(path)
    return None
