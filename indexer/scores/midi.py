"""MIDI and karaoke files: a part for each channel of each track, timed in seconds."""

from collections.abc import Callable

import numpy as np

from indexer.scores.score import Part, Score
from indexer.scores.smf import HEADER, UNRELEASED, Track, parse_smf
from schemas.errors import InputError
from schemas.melody import Floats, Notes, make_notes

MACBINARY_BYTES = 128
"""The header that old Macintosh archives left in front of a file."""
DEFAULT_TEMPO = 500_000
"""Microseconds per quarter note."""
SMPTE_RATES = {24: 24.0, 25: 25.0, 29: 29.97, 30: 30.0}
DRUM_CHANNEL = 9
UNRELEASED_S = 2.0
"""How long a note that is never released sounds, unless another note follows sooner."""

Clock = Callable[[Floats], Floats]
"""From ticks to seconds."""


def is_midi(head: bytes) -> bool:
    """Whether a file that starts with these bytes is MIDI, bare or wrapped."""
    in_riff = head.startswith(b"RIFF") and head.startswith(b"RMID", 8)
    return in_riff or head.startswith(HEADER) or head.startswith(HEADER, MACBINARY_BYTES)


def read_midi(data: bytes, name: str) -> Score:
    division, tracks = parse_smf(data, name)
    if division == 0:
        raise InputError(name, "the MIDI header is damaged: it gives a beat no length")
    clock = _clock(division, tracks)
    parts = [
        Part(_timed(np.array(notes, float), clock))
        for track in tracks
        for channel, notes in track.notes.items()
        if channel != DRUM_CHANNEL
    ]
    return Score(parts)


def _clock(division: int, tracks: list[Track]) -> Clock:
    if frames_per_s := SMPTE_RATES.get(256 - (division >> 8)):
        return lambda ticks: ticks / (frames_per_s * max(division & 0xFF, 1))
    tempos = {0: DEFAULT_TEMPO}
    for track in tracks:
        tempos |= track.tempos
    changes, microseconds = np.array(sorted(tempos.items()), float).T
    tick_s = microseconds / 1e6 / division
    changes_s = np.concatenate([[0], np.cumsum(np.diff(changes) * tick_s[:-1])])

    def clock(ticks: Floats) -> Floats:
        last = np.searchsorted(changes, ticks, side="right") - 1
        return changes_s[last] + (ticks - changes[last]) * tick_s[last]

    return clock


def _timed(notes: Floats, clock: Clock) -> Notes:
    start, stop, key = notes.T
    onset_s = clock(start)
    next_s = np.append(onset_s, np.inf)[np.searchsorted(onset_s, onset_s, side="right")]
    stop_s = np.where(stop == UNRELEASED, np.minimum(next_s, onset_s + UNRELEASED_S), clock(stop))
    return make_notes(onset_s, stop_s - onset_s, key)
