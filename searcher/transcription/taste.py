"""What a reader of today holds against a reading, beyond what old folk songs can teach.

Those are often written in short values, are fond of a long note on the second beat, and never
swing. Costs are negative log odds, set on real hums and on the demo tunes.
"""

import numpy as np

from schemas.metre import QUARTER
from searcher.transcription.grid import EIGHTH
from searcher.transcription.rhythm import Pace, Reading

PLAINNESS = 0.5
"""On a reading's cost once more. The network forgives a wrong upbeat that one odd value mends."""
WEAK_LONG_COST = 2.0
"""For a note on a weak beat that is longer than a beat, and than the note before it."""
EVEN_THREES_COST = 1.5
"""For a metre in threes where all notes are of one length."""
SWING_BONUS = 4.0
SWING_PAIRS, SWING_BPM = 5, 95
"""A swing sounds like 6/8, and is preferred given so many pairs, no threes, and such a tempo."""
TEMPO_SPREAD, TEMPO_NOTES = 0.3, 16
"""The log-normal that draws the written tempo to the usual one, for each so many notes."""


def awkwardness(reading: Reading) -> float:
    metre, values = reading.metre, np.diff(reading.starts)
    weak = 2 * reading.starts[1:-1] % metre.bar > 0
    misplaced = np.count_nonzero(weak & (values[1:] > np.maximum(values[:-1], metre.beat)))
    even_threes = metre.units % 3 == 0 and len(set(values)) <= 1
    cost = PLAINNESS * reading.cost + WEAK_LONG_COST * int(misplaced)
    return cost + EVEN_THREES_COST * even_threes - SWING_BONUS * _swings(reading)


def odd_tempo(reading: Reading) -> float:
    faster = np.log(reading.tempo_bpm / Pace.usual) / TEMPO_SPREAD
    return 0.5 * faster**2 * max(len(reading.starts) / TEMPO_NOTES, 1)


def _swings(reading: Reading) -> bool:
    places = reading.starts % QUARTER
    steady = not np.any(places % EIGHTH) and np.abs(reading.stray).mean() < 1
    many = np.count_nonzero(places) >= SWING_PAIRS
    return bool(reading.swing and steady and many and reading.tempo_bpm >= SWING_BPM)
