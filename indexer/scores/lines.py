"""Reduce a part, chords and all, to the one line that a listener would follow."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from schemas.melody import Ints, Notes

CHORD_S = 0.035
"""Notes that start within this time are one chord, as a hand plays it."""
ONE_VOICE = 0.9
"""A part in which this share of the notes start alone is one voice, however they overlap."""
LEGATO_S = 0.05
"""A note that overlaps the next by no more than this is giving way to it."""
BENEATH = 3
"""Semitones under a note that is still held, from which on a new note is accompaniment."""
FAR_BENEATH = 9
"""Semitones under the notes on both sides, from which on a note only fills a rest in the tune."""
NEIGHBOURS = 4
"""Notes on either side that count for that."""


def top_line(notes: Notes) -> Notes:
    """The highest note of each chord, less what accompanies them, and without overlaps."""
    notes = _in_order(notes)
    chord = _chords(notes)
    line = notes[np.lexsort((notes["pitch"], chord))[np.diff(chord, append=-1) != 0]]
    if len(line) < len(notes) and len(line) < ONE_VOICE * count_distinct(notes):
        line = _without_fills(_unmasked(line))
    line["duration_s"] = np.minimum(line["duration_s"], np.diff(line["onset_s"], append=np.inf))
    return line


def count_distinct(notes: Notes) -> int:
    """The number of notes, where those doubled in unison or in octaves count once."""
    notes = _in_order(notes)
    return len(np.unique(12 * _chords(notes) + notes["pitch"] % 12))


def _in_order(notes: Notes) -> Notes:
    return notes[np.argsort(notes["onset_s"], kind="stable")]


def _chords(notes: Notes) -> Ints:
    """The number of the chord that each note is in, from 1."""
    return np.cumsum(np.diff(notes["onset_s"], prepend=-1) > CHORD_S)


def _unmasked(line: Notes) -> Notes:
    kept = []
    held_pitch = held_until_s = -np.inf
    for number, (onset_s, duration_s, pitch) in enumerate(line.tolist()):
        if pitch > held_pitch - BENEATH or held_until_s - onset_s <= LEGATO_S:
            kept.append(number)
            held_pitch, held_until_s = pitch, onset_s + duration_s
    return line[kept]


def _without_fills(line: Notes) -> Notes:
    pitch = line["pitch"]
    highest = sliding_window_view(np.pad(pitch, NEIGHBOURS), NEIGHBOURS).max(axis=1)
    before, after = highest[: len(pitch)], highest[NEIGHBOURS + 1 :]
    return line[pitch > np.minimum(before, after) - FAR_BENEATH]
