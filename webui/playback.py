"""A song as sound for a browser: its recording converted, or its melody on a flute-like tone."""

import gc
import threading
from itertools import count

import numpy as np

from indexer.sound import stream_audio
from schemas.errors import InputError
from schemas.limits import MAX_RECORDING_S
from schemas.melody import Notes, semitones_to_hz
from webui.wav import Blocks, WavFile

RECORDING_RATE = 44_100
MELODY_RATE = 22_050
BLOCK_S = 0.5
"""Made at a time, and so held for each player that has paused."""

HARMONICS = 0.25 * np.array([1, 0.45, 0.2, 0.1, 0.04])
"""The strength of each. A phone's speaker cannot play a low note's first alone."""
FADE_S = 0.02
GAP_S = 0.03
"""A note ends this long before its time, so that repeated notes stay apart."""
COLLECT_AFTER_S = 2.0
"""A collection takes some 80 ms, so one serves all the players that stop within this time."""

_collection_due = threading.Lock()


def converted(recording: str, *, start_s: float, seconds: float) -> WavFile:
    """A stretch of a recording, in stereo."""

    def blocks_from(time_s: float) -> Blocks:
        try:
            yield from stream_audio(
                recording,
                rate=RECORDING_RATE,
                max_s=MAX_RECORDING_S,
                start_s=start_s + time_s,
                block_s=BLOCK_S,
            )
        except InputError:  # It ends sooner than was thought, or has gone meanwhile.
            return
        finally:
            _collect_soon()

    return WavFile(blocks_from, seconds=seconds, rate=RECORDING_RATE, channels=2)


def synthesised(notes: Notes) -> WavFile:
    """A melody, from time 0 to the end of its last note."""
    onset_s, duration_s = notes["onset_s"].astype(float), notes["duration_s"].astype(float)
    held_s = np.maximum(duration_s - GAP_S, duration_s / 2)
    freq_hz = semitones_to_hz(notes["pitch"])
    size, multiples = round(BLOCK_S * MELODY_RATE), np.arange(1, len(HARMONICS) + 1)

    def blocks_from(time_s: float) -> Blocks:
        for first in count(round(time_s * MELODY_RATE), size):
            times_s = np.arange(first, first + size) / MELODY_RATE
            note = np.maximum(np.searchsorted(onset_s, times_s, side="right") - 1, 0)
            age_s = times_s - onset_s[note]
            level = np.clip(np.minimum(age_s, held_s[note] - age_s) / FADE_S, 0, 1)
            phase = (2 * np.pi * (freq_hz[note] * age_s % 1)).astype(np.float32)
            tone = HARMONICS @ np.sin(np.outer(multiples, phase), dtype=np.float32)
            yield (level * tone)[None].astype(np.float32)

    seconds = (onset_s + duration_s).max(initial=0)
    return WavFile(blocks_from, seconds=seconds, rate=MELODY_RATE, channels=1)


def _collect_soon() -> None:
    """Free finished decoders. PyAV's resampler is a reference cycle of 3 MB and two threads.

    One that has lived for a whole song is left for Python's rare full collections.
    """

    def collect() -> None:
        _collection_due.release()
        gc.collect()

    if _collection_due.acquire(blocking=False):
        timer = threading.Timer(COLLECT_AFTER_S, collect)
        timer.daemon = True
        timer.start()
