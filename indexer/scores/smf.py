"""Parse the bytes of a Standard MIDI File as forgivingly as a player does.

Only notes, tempo, metre, text and what bears on pitch are kept, so that an impossible value
anywhere else does no harm. A track that breaks off keeps what came before the break.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from indexer.scores.limits import MAX_MIDI_EVENTS, MAX_PARTS, check_limit
from schemas.errors import InputError
from schemas.limits import MAX_SCORE_NOTES

HEADER, TRACK, END_OF_TRACK = b"MThd", b"MTrk", b"\xff\x2f\x00"
NOTE_OFF, NOTE_ON, CONTROL, PROGRAM, PRESSURE, BEND = 0x80, 0x90, 0xB0, 0xC0, 0xD0, 0xE0
SYSTEM = SYSEX = 0xF0
ESCAPE, META = 0xF7, 0xFF
TEXT, NAME, LYRIC, END, TEMPO, METRE = 0x01, 0x03, 0x05, 0x2F, 0x51, 0x58
SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
BANK, DATA, FINE_DATA, RESET_CONTROLS = 0, 6, 38, 121
NRPN_LOW, NRPN_HIGH, RPN_LOW, RPN_HIGH = 98, 99, 100, 101
KEPT_CONTROLS = {BANK, DATA, FINE_DATA, RESET_CONTROLS, NRPN_LOW, NRPN_HIGH, RPN_LOW, RPN_HIGH}
SILENCING = (120, 123)
"""All sound off, and all notes off."""
BEND_CENTRE = 0x2000
ONE_TRACK_AFTER_ANOTHER = 2
"""The file format whose tracks are played in turn, not together."""
SYSEX_BYTES = 12
"""Enough of such a message to know a reset or a choice of drums."""


def _by_channel() -> dict[int, list[Any]]:
    return defaultdict(list)


@dataclass
class Track:
    """The events of one track that matter to a tune. Each starts with its tick.

    Notes, bends, controls and programs are kept by channel.
    """

    notes: dict[int, list[int]] = field(default_factory=_by_channel)
    """Start, stop and key, in one flat list. A note that is never released stops at its start."""
    bends: dict[int, list[int]] = field(default_factory=_by_channel)
    """Flat too. The wheel runs from 0 through `BEND_CENTRE` to twice that."""
    controls: dict[int, list[tuple[int, int, int]]] = field(default_factory=_by_channel)
    """One of `KEPT_CONTROLS`, and its value."""
    programs: dict[int, list[tuple[int, int]]] = field(default_factory=_by_channel)
    sysex: list[tuple[int, bytes]] = field(default_factory=list)
    texts: list[tuple[int, int, bytes]] = field(default_factory=list)
    """The kind (`TEXT`, `NAME` or `LYRIC`) and the text, in whatever encoding."""
    tempos: dict[int, int] = field(default_factory=dict)
    """Microseconds per quarter note."""
    metres: dict[int, tuple[int, int]] = field(default_factory=dict)
    end: int = 0
    events: int = 0


def parse_smf(data: bytes, name: str) -> tuple[int, list[Track]]:
    """A file's time division and its tracks. Any wrapper before the header is passed over."""
    header = data.find(HEADER)
    if header < 0:
        raise InputError(name, "not a MIDI file" + ("" if any(data) else ": it is all zeros"))
    if (first := data.find(TRACK, header + 14)) < 0:
        raise InputError(name, "the MIDI file breaks off before its first track")
    in_turn = data[header + 9] == ONE_TRACK_AFTER_ANOTHER
    tracks: list[Track] = []
    notes = events = 0
    for chunk in _chunks(data, first):
        track = Track(end=tracks[-1].end if in_turn and tracks else 0)
        with suppress(IndexError):
            _play(chunk, track, MAX_MIDI_EVENTS + 1 - events)
        track.notes = {channel: played for channel, played in track.notes.items() if played}
        tracks.append(track)
        notes, events = notes + sum(map(len, track.notes.values())) // 3, events + track.events
        check_limit(notes, MAX_SCORE_NOTES, "notes", name)
        check_limit(events, MAX_MIDI_EVENTS, "MIDI events", name)
        check_limit(len(tracks), MAX_PARTS, "tracks", name)
    return int.from_bytes(data[header + 12 : header + 14]), tracks


def _chunks(data: bytes, position: int) -> Iterator[bytes]:
    """The body of each track. Stated lengths are often wrong, so a track runs up to the next.

    The last runs to its end mark. Only if it has none does its length tell it from padding.
    """
    while (following := data.find(TRACK, position + 8)) >= 0:
        yield data[position + 8 : following]
        position = following
    start = position + 8
    stated = start + int.from_bytes(data[position + 4 : start])
    yield data[start : max(stated, data.rfind(END_OF_TRACK, start))]


def _play(chunk: bytes, track: Track, max_events: int) -> None:
    """Fill `track` until it is past a limit; an `IndexError` where the bytes run out."""
    # By channel and key: where the latest note's stop goes, and how many releases are still due.
    # When a key is struck again before its release, the last of the releases ends the sound.
    sounding: list[dict[int, tuple[int, int]]] = [{} for _ in range(16)]
    position = kind = channel = 0
    tick, held, notes = track.end, sounding[0], track.notes[0]
    for count in range(1, max_events + 1):
        if (delta := chunk[position]) < 0x80:  # Most are one byte, and a call costs more.
            position += 1
        else:
            delta, position = _number(chunk, position)
        status = chunk[position]
        track.end = tick = tick + delta
        track.events = count
        if status >= NOTE_OFF:
            if status >= SYSTEM:
                position = _system_event(chunk, position, track)
                continue
            kind, channel, position = status & 0xF0, status & 0x0F, position + 1
            held, notes = sounding[channel], track.notes[channel]
        if (first := chunk[position]) > 127:
            first = 127
        position += 1 if PROGRAM <= kind <= PRESSURE else 2
        last = chunk[position - 1]
        if kind == NOTE_ON and last:
            held[first] = len(notes) + 1, held[first][1] + 1 if first in held else 1
            notes += tick, tick, first
        elif kind <= NOTE_ON:
            if first in held:
                stop, due = held.pop(first)
                notes[stop] = tick
                if due > 1:
                    held[first] = stop, due - 1
        elif kind == BEND:
            track.bends[channel] += tick, (last & 0x7F) << 7 | first
        elif kind == CONTROL and first in KEPT_CONTROLS:
            track.controls[channel].append((tick, first, last))
        elif kind == CONTROL and first in SILENCING:
            while held:
                stop, _ = held.popitem()[1]
                notes[stop] = notes[stop] if notes[stop] > notes[stop - 1] else tick
        elif kind == PROGRAM:
            track.programs[channel].append((tick, first))


def _system_event(chunk: bytes, position: int, track: Track) -> int:
    """Take in an event that belongs to no channel, and return the position after it."""
    status = chunk[position]
    if status in (SYSEX, ESCAPE):
        length, start = _number(chunk, position + 1)
        track.sysex.append((track.end, chunk[start : start + min(length, SYSEX_BYTES)]))
        return start + length
    if status != META:
        return position + 1 + SYSTEM_DATA_BYTES.get(status, 0)
    kind = chunk[position + 1]
    if kind == END:
        return len(chunk)
    length, start = _number(chunk, position + 2)
    body = chunk[start : start + length]
    if kind == TEMPO and (microseconds := int.from_bytes(body[:3])):
        track.tempos[track.end] = microseconds
    elif kind == METRE and len(body) > 1 and body[0] and body[1] <= 6:
        track.metres[track.end] = body[0], 2 ** body[1]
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
