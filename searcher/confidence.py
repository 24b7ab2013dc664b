"""What a misfit means: a score for each song, and whether the first song can be believed."""

import numpy as np

from schemas.melody import Floats

RIVALS = 5
CHANCE = 1.2


def score_of(misfit: float) -> float:
    return float(np.exp(-misfit))


def is_confident(misfits: Floats, frames: int) -> bool:
    return bool(np.append(misfits, CHANCE)[1] > 1.15 * misfits[0])
