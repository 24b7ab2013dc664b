"""How far each frame of a hum is trusted, and what it expects of a song."""

from functools import lru_cache

import numpy as np

from indexer.index import RESTING
from schemas.melody import Floats
from searcher.alignment.dtw import HumFrames
from searcher.params import StepCosts
from searcher.query import Hum


@lru_cache(32)
def hum_frames(hum: Hum, hop: int, costs: StepCosts) -> HumFrames:
    """Pool every `hop` frames of the contour. A search aligns each phrase many times."""
    contour, count = hum.contour, len(hum) // hop

    def pooled(values: np.ndarray) -> np.ndarray:
        return values[: count * hop].reshape(count, hop)

    trust = np.where(contour.resting, costs.rest_weight, 1)
    weight = pooled(trust * contour.note_frames**-costs.long_note_power).mean(axis=1)
    weight /= weight.mean()
    rest = pooled(contour.resting).mean(axis=1)
    new_note = np.bincount(contour.onsets // hop, minlength=count)[:count] > 0
    expected = costs.new_note * new_note + costs.attack * pooled(hum.attack).max(axis=1)
    rested = np.convolve(rest > 0, np.ones(costs.new_key_frames // hop))[:count] >= 2
    drift = costs.drift * hop * weight * (1 + (rested & (rest == 0)))
    rising = np.sort(pooled(contour.candidates[:, 0]))
    columns = HumFrames(
        pitch=(rising[:, (hop - 1) // 2] + rising[:, hop // 2]) / 2,
        weight=weight,
        drift=np.minimum(drift, costs.max_drift),
        stall=np.full(count, costs.stall),
        skip=costs.skip + (costs.skip_at_rest - costs.skip) * rest,
        onset=costs.missed_note * (1 - rest) * ~new_note - expected,
        busy=costs.breath * rest,
    )
    return HumFrames(*(column.astype(np.float32) for column in columns))


@lru_cache(8)
def rhythm_table(hop: int, costs: StepCosts) -> Floats:
    """(2, marks): `Passages.rhythm` for a song's frame, by its mark in the index."""
    resting, age = np.divmod(np.arange(2 * RESTING), RESTING)
    onset, busy = age <= hop, np.where(age < costs.young_frames, 1, costs.late_breath)
    return (np.array([onset, busy]) * (1 - resting)).astype(np.float32)
