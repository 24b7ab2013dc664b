"""Find the tune among the parts of a score."""

import numpy as np

from indexer.scores.score import Part
from schemas.melody import Notes, make_notes

CHORD_S = 0.035
"""Notes that start within this time are one chord, as a hand plays it."""
MAX_LINES = 3


def find_tunes(parts: list[Part]) -> list[Notes]:
    """The lines that may be the tune, likeliest first."""
    lines = [top_line(part.notes) for part in parts]
    return sorted(lines, key=lambda line: -line["pitch"].mean())[:MAX_LINES]


def top_line(notes: Notes) -> Notes:
    """Reduce chords to their highest note, and end each note where the next begins."""
    notes = notes[np.argsort(notes["onset_s"], kind="stable")]
    chord = np.cumsum(np.diff(notes["onset_s"], prepend=-1) > CHORD_S)
    order = np.lexsort((notes["pitch"], chord))
    line = notes[order[np.diff(chord, append=-1) != 0]]
    room_s = np.diff(line["onset_s"], append=np.inf)
    return make_notes(line["onset_s"], np.minimum(line["duration_s"], room_s), line["pitch"])
