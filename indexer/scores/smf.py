"""Parse the bytes of a Standard MIDI File as forgivingly as a player does.

Only notes, tempo, text and the choice of instrument are interpreted, so that an impossible value
anywhere else does no harm. A track that breaks off keeps what came before the break.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from indexer.scores.score import check_note_count
from schemas.errors import InputError

HEADER, TRACK, END_OF_TRACK = b"MThd", b"MTrk", b"\xff\x2f\x00"
NOTE_OFF, NOTE_ON, CONTROL, PROGRAM, PRESSURE, SYSTEM = 0x80, 0x90, 0xB0, 0xC0, 0xD0, 0xF0
SYSEX, ESCAPE, META = 0xF0, 0xF7, 0xFF
TEXT, NAME, LYRIC, END, TEMPO = 0x01, 0x03, 0x05, 0x2F, 0x51
SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
BANK, ALL_SOUND_OFF, ALL_NOTES_OFF = 0, 120, 123
ONE_TRACK_AFTER_ANOTHER = 2
"""The file format whose tracks are played in turn, not together."""
UNRELEASED = -1

MAX_TRACKS = 65_535
"""The most that a header can count."""


@dataclass
class Track:
    """The events of one track that matter to a tune, timed in ticks."""

    notes: dict[int, list[list[int]]] = field(default_factory=lambda: defaultdict(list))
    """By channel: start, stop (or `UNRELEASED`) and key."""
    texts: list[tuple[int, int, bytes]] = field(default_factory=list)
    """Tick, kind (`TEXT`, `NAME` or `LYRIC`) and the text, in whatever encoding."""
    tempos: dict[int, int] = field(default_factory=dict)
    """Microseconds per quarter note, by tick."""
    banks: dict[int, int] = field(default_factory=dict)
    programs: dict[int, int] = field(default_factory=dict)
    """Like `banks`: the first choice on each channel."""
    end: int = 0


def parse_smf(data: bytes, name: str) -> tuple[int, list[Track]]:
    """A file's time division and its tracks. Any wrapper before the header is passed over."""
    header = data.find(HEADER)
    if header < 0 or len(data) < header + 14:
        raise InputError(name, "not a MIDI file, or one cut off before its first track")
    in_turn = data[header + 9] == ONE_TRACK_AFTER_ANOTHER
    tracks: list[Track] = []
    notes = 0
    for _, chunk in zip(range(MAX_TRACKS), _chunks(data, header + 14), strict=False):
        track = Track(end=tracks[-1].end if in_turn and tracks else 0)
        with suppress(IndexError):
            for _ in _play(chunk, track):
                notes += 1
                check_note_count(notes, name)
        tracks.append(track)
    return int.from_bytes(data[header + 12 : header + 14]), tracks


def _chunks(data: bytes, position: int) -> Iterator[bytes]:
    """The body of each track. A stated length that leads nowhere sensible is not believed."""
    while (position := data.find(TRACK, position)) >= 0:
        start = position + 8
        stop = start + int.from_bytes(data[position + 4 : start])
        if data[stop - 3 : stop] != END_OF_TRACK and not data.startswith(TRACK, stop):
            if (following := data.find(TRACK, start)) >= 0:
                stop = following
            elif (end := data.rfind(END_OF_TRACK, start)) >= 0:
                stop = end
        yield data[start:stop]
        position = stop


def _play(chunk: bytes, track: Track) -> Iterator[None]:
    """Fill `track`, pausing at each new note; an `IndexError` where the bytes run out."""
    sounding: list[dict[int, list[int]]] = [{} for _ in range(16)]
    position = running = 0
    while True:
        delta, position = _number(chunk, position)
        track.end = tick = track.end + delta
        status = chunk[position]
        if status >= SYSTEM:
            position = _system_event(chunk, position, track)
            continue
        if status >= NOTE_OFF:
            running, position = status, position + 1
        kind, channel = running & 0xF0, running & 0x0F
        first = min(chunk[position], 127)
        if kind in (PROGRAM, PRESSURE):
            if kind == PROGRAM:
                track.programs.setdefault(channel, first)
            position += 1
            continue
        second = chunk[position + 1]
        position += 2
        held = sounding[channel]
        if kind in (NOTE_ON, NOTE_OFF):
            starts = kind == NOTE_ON and second > 0
            note = held.get(first)
            # Some writers start a repeated note just before they release the one before it.
            if note and (note[0] < tick or starts):
                held.pop(first)[1] = UNRELEASED if starts else tick
            if starts:
                held[first] = [tick, UNRELEASED, first]
                track.notes[channel].append(held[first])
                yield
        elif kind == CONTROL and first == BANK:
            track.banks.setdefault(channel, second)
        elif kind == CONTROL and first in (ALL_SOUND_OFF, ALL_NOTES_OFF):
            while held:
                held.popitem()[1][1] = tick


def _system_event(chunk: bytes, position: int, track: Track) -> int:
    """Take in an event that belongs to no channel, and return the position after it."""
    status = chunk[position]
    if status in (SYSEX, ESCAPE):
        return sum(_number(chunk, position + 1))
    if status != META:
        return position + 1 + SYSTEM_DATA_BYTES.get(status, 0)
    kind = chunk[position + 1]
    if kind == END:
        return len(chunk)
    length, start = _number(chunk, position + 2)
    body = chunk[start : start + length]
    if kind == TEMPO and (microseconds := int.from_bytes(body[:3])):
        track.tempos[track.end] = microseconds
    elif kind in (TEXT, NAME, LYRIC) and body:
        track.texts.append((track.end, kind, body))
    return start + length


def _number(chunk: bytes, position: int) -> tuple[int, int]:
    """A variable-length quantity of up to four bytes, and the position after it."""
    if (value := chunk[position]) < 0x80:
        return value, position + 1
    value = 0
    for last in range(position, position + 4):
        value = value << 7 | chunk[last] & 0x7F
        if chunk[last] < 0x80:
            break
    return value, last + 1
