"""The noise model for a singer's errors of pitch and of timing."""

import numpy as np

from schemas.melody import Floats

DEGREES_OF_FREEDOM = 4
"""Of Student's t. Its heavy tails let one wild note be wrong without dragging the rest along."""


def student_t_cost(error: Floats, spread: Floats) -> Floats:
    """The negative log probability of `error`, up to a constant, where `spread` is usual."""
    return (DEGREES_OF_FREEDOM + 1) / 2 * np.log1p(
        (error / spread) ** 2 / DEGREES_OF_FREEDOM
    ) + np.log(spread)
