"""Small kernels that others share.

The reductions stand in for NumPy's. Code that was compiled with Numba's own versions of those
imports SciPy when it is loaded, which takes as long as five searches."""

from typing import TypeVar

import numpy as np

from indexer.compute.jit import kernel
from schemas.melody import Floats

Pitch = TypeVar("Pitch", float, Floats)


@kernel
def least_at(values: Floats) -> int:
    """The place of the first of the smallest."""
    best = 0
    for place in range(1, len(values)):
        best = place if values[place] < values[best] else best
    return best


@kernel
def total_of(values: np.ndarray) -> float:
    total = 0.0
    for value in values:
        total += value
    return total


@kernel
def fold_octave(semitones: Pitch) -> Pitch:
    """An interval less its nearest number of octaves, from -6 to 6."""
    return semitones - 12 * np.rint(semitones / 12)
