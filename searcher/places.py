"""Guesses at where in the library a hum lies."""

from typing import NamedTuple, Self

import numpy as np

from schemas.melody import Bools, Floats, Ints

MIN_TEMPO, MAX_TEMPO = 0.45, 2.2
"""Half to double speed, with a margin."""


class Places(NamedTuple):
    """Parallel arrays, one entry a place."""

    rows: Ints
    """The melody's row in the index."""
    centres: Floats
    """The frame of the melody's contour that the middle of the hum falls on."""
    tempos: Floats
    """Frames of the song per frame of the hum."""

    def take(self, which: Ints | Bools | slice) -> Self:
        return type(self)(*(values[which] for values in self))

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


def tempo_grid(count: int) -> Floats:
    return np.geomspace(MIN_TEMPO, MAX_TEMPO, count)
