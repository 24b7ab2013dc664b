"""A melody as versions are compared: its changes of pitch, each weighed by how new it is.

Verses split and join repeated notes, and trackers slip by octaves, so neither is a change. What a
line has only just played counts for little. That is all there is to a riff, a walking bass, a
broken chord or a scale, so two songs gain next to nothing by sharing one.
"""

from typing import NamedTuple

import numpy as np

from indexer.compute import fold_octave
from schemas.melody import Floats, Ints, Notes

SAME_NOTE = 0.6
"""Semitones, modulo the octave, within which a note repeats the one before."""
MAX_NOTES = 2000
"""A quarter of an hour of song. Comparing costs the square, so the rest is not looked at."""
RECENT_NOTES = 32
"""A note is stale if the three steps that lead to it were taken within so many notes before."""
STALE = 0.2
"""What a stale note counts for: enough to carry an alignment through a repeated bar."""
USUAL_NOTE_S, LONGEST_WEIGHT = 0.3, 1.25
"""Against a recording, a note counts by its length over the usual one, up to this weight."""


class Outline(NamedTuple):
    pitch: Floats
    onset_s: Floats
    turns: Ints
    """Per note, the two steps that follow it as one number."""
    freshness: Floats
    """Per note, what it adds to an alignment: 1 or `STALE`."""
    material: Floats
    """Per note, one over the times that its figure of five notes occurs. So a verse adds up to
    the same whether it is sung once or four times."""


def outline_of(notes: Notes) -> Outline:
    leaps = np.diff(notes["pitch"], prepend=notes["pitch"][:1] + 6)
    notes = notes[np.abs(fold_octave(leaps)) > SAME_NOTE][:MAX_NOTES]
    pitch = notes["pitch"].copy()
    # Steps before the start and after the end are 0, which no other step is.
    steps = np.zeros(len(pitch) + 4, np.int64)
    steps[3:-2] = np.rint(np.diff(pitch)) % 12
    turns = 12 * steps[3:-1] + steps[4:]
    approaches = 144 * steps[:-4] + 12 * steps[1:-3] + steps[2:-2]
    _, figures, times = np.unique(
        12 * approaches + steps[3:-1], return_inverse=True, return_counts=True
    )
    return Outline(
        pitch, notes["onset_s"].copy(), turns, _freshness(approaches), 1 / times[figures]
    )


def weighed_by_length(outline: Outline) -> Outline:
    """An extractor's stray notes are short, and so many that some always match."""
    lengths_s = np.diff(outline.onset_s, append=np.inf)
    weights = np.minimum(lengths_s / USUAL_NOTE_S, LONGEST_WEIGHT)
    return outline._replace(freshness=(outline.freshness * weights).astype(np.float32))


def _freshness(approaches: Ints) -> Floats:
    order = np.argsort(approaches, kind="stable")
    stale = (np.diff(approaches[order]) == 0) & (np.diff(order) <= RECENT_NOTES)
    freshness = np.ones(len(approaches), np.float32)
    freshness[order[1:][stale]] = STALE
    return freshness
