"""Guesses at where in the library a hum lies."""

from typing import NamedTuple, Self

import numpy as np

from schemas.melody import Bools, Floats, Ints

MIN_TEMPO, MAX_TEMPO = 0.45, 2.2
"""Half to double speed, with a margin."""

GRID_TEMPOS = 12
"""15% apart."""
GRID_FRAMES = 24
"""Of the hum, between starts: less than the alignment's reach."""
MIN_OVERLAP = 0.6
"""The share of a hum that must fall inside the song."""


class Places(NamedTuple):
    """Parallel arrays, one entry a place."""

    rows: Ints
    """The melody's row in the index."""
    centres: Floats
    """The frame of the melody's contour that the middle of the hum falls on."""
    tempos: Floats
    """Frames of the song per frame of the hum."""

    def take(self, which: Ints | Bools | slice) -> Self:
        return type(self)(self.rows[which], self.centres[which], self.tempos[which])

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


def tempo_grid(count: int) -> Floats:
    return np.geomspace(MIN_TEMPO, MAX_TEMPO, count)


def everywhere(rows: Ints, lengths: Ints, hum_frames: int) -> Places:
    """A grid of places, so dense that the alignment reaches every start and tempo from one."""
    parts = []
    for tempo in tempo_grid(GRID_TEMPOS):
        room = np.maximum(lengths / tempo - MIN_OVERLAP * hum_frames, 0)
        counts = (room // GRID_FRAMES).astype(int) + 1
        steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        centres = (hum_frames / 2 + GRID_FRAMES * steps) * tempo
        parts.append(Places(np.repeat(rows, counts), centres, np.full(len(steps), tempo)))
    return Places.join(parts)
