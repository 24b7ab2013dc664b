"""Reduce a part, chords and all, to the one line that a listener would follow."""

import numpy as np

from schemas.melody import Notes

CHORD_S = 0.035
"""Notes that start within this time are one chord, as a hand plays it."""
LEGATO_S = 0.1
"""A note that overlaps the next by no more than this is giving way to it."""
BENEATH = 3
"""Semitones under a note that is still held, from which on a new note is accompaniment."""


def top_line(notes: Notes) -> Notes:
    """The highest note of each chord, less what starts beneath a held note, without overlaps."""
    line = _unmasked(_chord_tops(notes))
    line["duration_s"] = np.minimum(line["duration_s"], np.diff(line["onset_s"], append=np.inf))
    return line


def _chord_tops(notes: Notes) -> Notes:
    notes = notes[np.argsort(notes["onset_s"], kind="stable")]
    chord = np.cumsum(np.diff(notes["onset_s"], prepend=-1) > CHORD_S)
    by_height = np.lexsort((notes["pitch"], chord))
    return notes[by_height[np.diff(chord, append=-1) != 0]]


def _unmasked(notes: Notes) -> Notes:
    kept = []
    held_pitch = held_until_s = -np.inf
    for number, (onset_s, duration_s, pitch) in enumerate(notes.tolist()):
        if pitch > held_pitch - BENEATH or held_until_s - onset_s <= LEGATO_S:
            kept.append(number)
            held_pitch, held_until_s = pitch, onset_s + duration_s
    return notes[kept]
