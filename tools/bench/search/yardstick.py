"""A time to hold a query's against, on any machine: `librosa.pyin` alone on the same clip."""

from pathlib import Path
from time import perf_counter

import librosa

from indexer.sound import RATE, read_voice
from schemas.errors import InputError
from schemas.limits import MAX_QUERY_S

PYIN = {"sr": RATE, "fmin": 65.0, "fmax": 1000.0, "frame_length": 512, "hop_length": 128}


def time_pyin(path: Path) -> float | None:
    """Milliseconds, not counting the imports and compilation that a first short call takes on."""
    try:
        samples = read_voice(path, rate=RATE, max_s=MAX_QUERY_S)
    except InputError:  # No sound, or a query that fails anyway.
        return None
    librosa.pyin(samples[: RATE // 4], **PYIN)
    start = perf_counter()
    librosa.pyin(samples, **PYIN)
    return 1000 * (perf_counter() - start)
