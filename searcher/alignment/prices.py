"""Which frames of a hum to trust, and what each expects of a song."""

from functools import cache, lru_cache

import numpy as np

from indexer.index import RESTING
from schemas.melody import Floats
from searcher.alignment.warp import Frames
from searcher.query import Hum

REST_WEIGHT = 0.15
"""During a rest, the held pitch is only a guess."""
LONG_NOTE_DISCOUNT = 0.3
"""A frame's weight falls with this power of its note's length: a note twice as long is not twice
the evidence."""
DRIFT = 0.06
"""The share of its error that the key takes up in one frame of the contour."""
NEW_KEY_FRAMES = 16
"""For this long after a rest the key drifts twice as fast: singers pitch each phrase anew."""
MAX_DRIFT = 0.8

# Prices, in semitones of error for one frame.
STALL = 0.6
SKIP = 1.1
SKIP_AT_REST = 0.3
"""Singers cut rests short more readily than notes."""
NEW_NOTE = 0.7
"""Where the hum starts a note and the song does not."""
ATTACK = 1.0
"""On top of that, where the hum's loudness dips and rises."""
MISSED_NOTE = 0.4
"""Where the song starts a note and the hum holds on."""
BREATH = 1.1
"""Where the hum rests though the song has just started a note."""

YOUNG_FRAMES = 8
"""A note is sung for this long before a breath can cut it short."""
HELD_BUSY = 0.45
"""How busy the rest of a note is, between a young note's 1 and a rest's 0."""

KEPT_PRICES = 32
"""A search aligns each of its phrases many times, at two grains."""


@lru_cache(KEPT_PRICES)
def priced_frames(hum: Hum, hop: int) -> Frames:
    """Pool every `hop` frames of the contour, and set their prices."""
    contour, count = hum.contour, len(hum) // hop

    def pooled(values: np.ndarray) -> np.ndarray:
        return values[: count * hop].reshape(count, hop)

    trust = np.where(contour.resting, REST_WEIGHT, 1)
    weight = pooled(trust * contour.note_frames**-LONG_NOTE_DISCOUNT).mean(axis=1)
    weight /= weight.mean()
    rest = pooled(contour.resting).mean(axis=1)
    new_note = np.bincount(contour.onsets // hop, minlength=count)[:count] > 0
    expected = NEW_NOTE * new_note + ATTACK * pooled(hum.attack).max(axis=1)
    rested = np.convolve(rest > 0, np.ones(NEW_KEY_FRAMES // hop))[:count] >= 2
    rising = np.sort(pooled(contour.candidates[:, 0]))
    columns = Frames(
        pitch=(rising[:, (hop - 1) // 2] + rising[:, hop // 2]) / 2,
        weight=weight,
        drift=np.minimum(DRIFT * hop * weight * (1 + (rested & (rest == 0))), MAX_DRIFT),
        stall=np.full(count, STALL),
        skip=SKIP + (SKIP_AT_REST - SKIP) * rest,
        onset=MISSED_NOTE * (1 - rest) * ~new_note - expected,
        busy=BREATH * rest,
    )
    return Frames(*(column.astype(np.float32) for column in columns))


@cache
def cue_table(hop: int) -> Floats:
    """(2, marks): the cues of a song's frame, by its mark in the index."""
    resting, age = np.divmod(np.arange(2 * RESTING), RESTING)
    onset, busy = age <= hop, np.where(age < YOUNG_FRAMES, 1, HELD_BUSY)
    return (np.array([onset, busy]) * (1 - resting)).astype(np.float32)
