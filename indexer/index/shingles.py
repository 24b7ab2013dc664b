"""Interval shingles: a few successive steps of a tune as one code, the same in any key and tempo.

Repeated notes count as one, since a hum seldom shows them, and intervals are taken modulo the
octave, so that an octave slip changes no code. One more digit holds the rhythm: how long the first
half of the shingle lasts against the second.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from indexer.index.contour import Contour
from schemas.melody import Floats, Ints

INTERVALS = 4
RHYTHMS = 7
"""Classes of the ratio between the halves, each `RHYTHM_STEP` wide; the outer ones are open."""
RHYTHM_STEP = 0.7
"""In octaves of duration."""
CODES = RHYTHMS * 12**INTERVALS
SAME_NOTE = 0.6
"""Semitones within which a note repeats the one before."""


class Shingles(NamedTuple):
    codes: Ints
    starts: Ints
    """The contour's frame at which the first note starts."""
    spans: Ints
    """Frames from there to the start of the last note."""
    doubt: Floats
    """The squared distance between the steps as sung and as coded; near 0 in a score."""


def shingles_of(contour: Contour, *, max_doubt: float = 0.0) -> Shingles:
    """Each shingle's nearest code, and with it any other reading within `max_doubt`."""
    moves = np.abs(np.diff(contour.note_pitch, prepend=np.inf)) > SAME_NOTE
    onsets, pitch = contour.onsets[moves], contour.note_pitch[moves].astype(np.float64)
    notes = np.arange(len(pitch) - INTERVALS)[:, None] + np.arange(INTERVALS + 1)
    first, middle, last = onsets[notes[:, [0, INTERVALS // 2, -1]]].T
    rhythm = np.log2((middle - first + 1) / (last - middle + 1)) / RHYTHM_STEP
    rhythm = np.clip(rhythm + RHYTHMS // 2, 0, RHYTHMS - 1)
    measured = np.column_stack([np.diff(pitch[notes]), rhythm])[:, None, :]

    # Reading 0 rounds every digit to the nearest; the others round some of them the other way.
    flips = np.array(list(product((0, 1), repeat=INTERVALS + 1))[: None if max_doubt else 1])
    digits = np.rint(measured) + flips * np.where(measured >= np.rint(measured), 1, -1)
    doubt = ((digits - measured) ** 2).sum(axis=2)
    codes = (digits % 12).astype(np.int64) @ 12 ** np.arange(INTERVALS + 1)
    shingle, reading = np.nonzero(((doubt <= max_doubt) & (codes < CODES)) | ~flips.any(axis=1))
    return Shingles(
        codes[shingle, reading], first[shingle], (last - first)[shingle], doubt[shingle, reading]
    )
