"""UltraStar karaoke songs: `#KEY:value` headers, then a line for each syllable's note."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field

from indexer import sound
from indexer.files import Neighbours, clean, join_syllables, year_in
from indexer.scores.limits import check_limit, decode_lines
from indexer.scores.score import Clock, Part, Score, make_clock, timed_notes
from schemas.errors import InputError
from schemas.limits import MAX_SCORE_NOTES
from schemas.song import Lyric

HEADING = re.compile(r"^[^\S\n]*#[^\S\n]*([A-Za-z0-9]+)[^\S\n]*:(.*)$", re.MULTILINE)
ENCODING = re.compile(rb"#[ \t]*ENCODING[ \t]*:[ \t]*([\w-]+)", re.IGNORECASE)
NOTE = re.compile(r"([:*FRG])\s*(-?\d{1,9})\s+(-?\d{1,9})\s+(-?\d{1,4})(?!\d)\s?(.*)", re.I)
LINE_BREAK = re.compile(r"-\s*(-?\d{1,9})(?:\s+(-?\d{1,9}))?")
TEMPO_CHANGE = re.compile(r"B\s*(\d{1,9})\s+(\S+)")
SINGER = re.compile(r"P\s*(\d)", re.IGNORECASE)
PITCHED = ":*"
"""Plain and golden notes. Freestyle and rap have no pitch to speak of."""
HELD = "~"
"""The text of a note that goes on with the syllable before."""
MIDDLE_C = 60
BEATS_A_COUNT = {0: 4, 1: 4, 2: 1}
"""By major version. Before the second, `#BPM` counts quarter notes of four beats."""
MIN_BPM, MAX_NUMBER = 1.0, 1e9
RECORDINGS = ("AUDIO", "MP3")
"""The headers that may name what to play, the best first."""
MEDIA = (*RECORDINGS, "VIDEO", "INSTRUMENTAL", "VOCALS")


@dataclass
class _Singer:
    notes: list[tuple[int, int, int]] = field(default_factory=list)
    """Start and stop in beats, and pitch."""
    syllables: list[tuple[int, str]] = field(default_factory=list)


def is_ultrastar(text: str) -> bool:
    """Whether the start of a text has two of a song's tempo, its title and a note."""
    keys = {key.upper() for key, _ in HEADING.findall(text)}
    has_notes = any(NOTE.match(line.lstrip()) for line in text.split("\n"))
    return ("BPM" in keys) + ("TITLE" in keys) + has_notes >= 2


def read_ultrastar(data: bytes, name: str, beside: Neighbours) -> Score:
    stated = ENCODING.search(data)
    text = decode_lines(data, name, stated=stated[1].decode() if stated else None)
    headers = {key.upper(): value.strip() for key, value in HEADING.findall(text) if value.strip()}
    beats = _beats_a_count(headers.get("VERSION", "1"), name)
    if "BPM" not in headers:
        raise InputError(name, "the UltraStar song has no #BPM line")
    singers, changes = _body(text, name, relative=headers.get("RELATIVE", "").lower() == "yes")
    clock = make_clock(
        {at: 60 / beats / _tempo(bpm, name) for at, bpm in ({0: headers["BPM"]} | changes).items()},
        start_s=_number(headers.get("GAP", "0"), "#GAP", name) / 1000,
    )
    lines = [singer.notes for singer in singers if singer.notes]
    # Singers take turns, and a hum passes from one to the other.
    together = [[note for notes in lines for note in notes]] if len(lines) > 1 else []
    media = {key: str(path) for key in MEDIA if (path := beside.find(headers.get(key, "")))}
    audio = _recording(media)
    return Score(
        [Part(timed_notes(notes, clock)) for notes in together + lines],
        clean(headers.get("TITLE")),
        clean(headers.get("ARTIST")),
        album=clean(headers.get("ALBUM")),
        year=year_in(headers.get("YEAR")),
        lyrics=_lyrics(singers, clock),
        cover=beside.picture(headers.get("COVER", ""), headers.get("BACKGROUND", "")),
        audio=audio,
        companions=tuple(path for path in dict.fromkeys(media.values()) if path != audio),
    )


def _beats_a_count(version: str, name: str) -> int:
    major = re.match(r"v?(\d{1,9})", version, re.IGNORECASE)
    if beats := BEATS_A_COUNT.get(int(major[1]) if major else 1):
        return beats
    raise InputError(name, f"UltraStar version {version[:20]} is too new: up to 2 is read")


def _body(text: str, name: str, *, relative: bool) -> tuple[list[_Singer], dict[int, str]]:
    """The singers, and the changes of tempo by beat."""
    singers: dict[str, _Singer] = defaultdict(_Singer)
    changes = {}
    singer, origin, count = singers["1"], 0, 0
    for number, line in enumerate(map(str.lstrip, text.split("\n")), start=1):
        if note := NOTE.match(line):
            count += 1
            check_limit(count, MAX_SCORE_NOTES, "notes", name)
            start, length, pitch = origin + int(note[2]), int(note[3]), MIDDLE_C + int(note[4])
            singer.syllables.append((start, note[5].replace(HELD, "")))
            if note[1] in PITCHED:
                singer.notes.append((start, start + max(length, 1), pitch))
        elif line.startswith(tuple(PITCHED)):
            cause = f"{line[:30]!r} is not a note: expected its beat, length and pitch"
            raise InputError(name, f"line {number}: {cause}")
        elif line_break := LINE_BREAK.match(line):
            singer.syllables.append((origin, "\n"))
            origin += int(line_break[2] or line_break[1]) if relative else 0
        elif change := TEMPO_CHANGE.match(line):
            changes[origin + int(change[1])] = change[2]
        elif turn := SINGER.fullmatch(line.rstrip()):
            singer.syllables.append((origin, "\n"))
            singer, origin = singers[turn[1]], 0
        elif line.rstrip().upper() == "E":
            break
    return list(singers.values()), changes


def _lyrics(singers: list[_Singer], clock: Clock) -> tuple[Lyric, ...]:
    """A line that two sing together is given once."""
    lines: set[Lyric] = set()
    for singer in singers:
        times_s = clock([beat for beat, _ in singer.syllables]).clip(0).tolist()
        lines.update(join_syllables(zip(times_s, (s for _, s in singer.syllables), strict=True)))
    return tuple(sorted(lines))


def _tempo(text: str, name: str) -> float:
    bpm = _number(text, "#BPM", name)
    if bpm < MIN_BPM:
        raise InputError(name, f"#BPM is {bpm:g}, which is no tempo")
    return bpm


def _number(text: str, key: str, name: str) -> float:
    """With a decimal point or, as many songs have it, a comma."""
    with suppress(ValueError):
        if abs(value := float(text.replace(",", "."))) < MAX_NUMBER:
            return value
    raise InputError(name, f"{key} is {text[:20]!r}, which is not a number")


def _recording(media: dict[str, str]) -> str | None:
    """It will be served to listeners, so it must really be sound."""
    return next((media[k] for k in RECORDINGS if k in media and sound.is_sound(media[k])), None)
