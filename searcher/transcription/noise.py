"""What it costs to assume that a singer missed a pitch or a length by so much."""

import numpy as np

from schemas.melody import Floats

FREEDOM = 4
"""Of Student's t. Its heavy tails let one wild note be wrong without dragging the rest along."""


def misfit(error: Floats, spread: Floats) -> Floats:
    """The negative log probability of `error`, up to a constant, where `spread` is usual."""
    return (FREEDOM + 1) / 2 * np.log1p((error / spread) ** 2 / FREEDOM) + np.log(spread)
