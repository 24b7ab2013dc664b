"""A time to hold a query's against, on any machine: `librosa.pyin` alone on the same clip."""

from time import perf_counter

import librosa

from indexer.sound import RATE
from schemas.melody import Floats

PYIN = {"sr": RATE, "fmin": 65.0, "fmax": 1000.0, "frame_length": 512, "hop_length": 128}


def time_pyin(samples: Floats) -> float:
    """Milliseconds, not counting the imports and compilation that a first short call takes on."""
    librosa.pyin(samples[: RATE // 4], **PYIN)
    start = perf_counter()
    librosa.pyin(samples, **PYIN)
    return 1000 * (perf_counter() - start)
