"""How far each frame of a hum and of a song is trusted, and what it expects of the other."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from indexer.index import FULL_STRENGTH, RESTING, UNKNOWN_STRENGTH
from schemas.melody import Floats
from searcher.alignment.dtw import HumFrames
from searcher.params import StepCosts, StrengthCosts
from searcher.query import Hum


@lru_cache(32)
def hum_frames(hum: Hum, hop: int, costs: StepCosts, strength: StrengthCosts) -> HumFrames:
    """Pool every `hop` frames of the contour. A search aligns each phrase many times."""
    contour, count = hum.contour, len(hum) // hop

    def pooled(values: np.ndarray) -> np.ndarray:
        return values[: count * hop].reshape(count, hop)

    weakness = 0 if contour.strengths is None else _weakness(contour.strengths[:, 0], strength)
    trust = np.where(contour.resting, costs.rest_weight, 1 - strength.weak_missing * weakness)
    weight = pooled(trust * contour.note_frames**-costs.long_note_power).mean(axis=1)
    weight /= weight.mean()
    rest = pooled(contour.resting).mean(axis=1)
    new_note = np.bincount(contour.onsets // hop, minlength=count)[:count] > 0
    expected = costs.new_note * new_note + costs.attack * pooled(hum.attack).max(axis=1)
    rested = np.convolve(rest > 0, np.ones(costs.new_key_frames // hop))[:count] >= 2
    drift = costs.drift * hop * weight * (1 + (rested & (rest == 0)))
    paused = np.convolve(contour.resting, np.ones(costs.pause_frames)) >= costs.pause_frames
    ends = np.flatnonzero(paused[: len(hum) - 1] & ~contour.resting[1:]) + 1
    after_pause = np.bincount(ends // hop, minlength=count)[:count] > 0
    rising = np.sort(pooled(contour.candidates[:, 0]))
    columns = HumFrames(
        pitch=(rising[:, (hop - 1) // 2] + rising[:, hop // 2]) / 2,
        weight=weight,
        drift=np.minimum(drift, costs.max_drift),
        stall=np.full(count, costs.stall),
        skip=costs.skip + (costs.skip_at_rest - costs.skip) * rest,
        jump=np.where(after_pause, costs.jump / hop, np.inf),
        onset=costs.missed_note * (1 - rest) * ~new_note - expected,
        busy=costs.breath * rest,
    )
    return HumFrames(*(column.astype(np.float32) for column in columns))


class FrameTables(NamedTuple):
    """From what the index holds of a song's frame to the channels of `Passages`."""

    onset: Floats
    busy: Floats
    """By the frame's mark."""
    trusted: Floats
    """By whether it rests, and by the strength of its first candidate."""
    handicaps: Floats
    """By a candidate's rank and strength. A score has no ranks here."""


@lru_cache(32)
def frame_tables(hop: int, ranks: int, steps: StepCosts, costs: StrengthCosts) -> FrameTables:
    resting, age = np.divmod(np.arange(2 * RESTING), RESTING)
    onset, busy = age <= hop, np.where(age < steps.young_frames, 1, steps.late_breath)
    weakness = _weakness(np.arange(UNKNOWN_STRENGTH + 1) / FULL_STRENGTH, costs)
    trusted = np.array(
        [1 - costs.weak_missing * weakness, np.full(len(weakness), 1 - costs.rest_missing)]
    )
    handicaps = np.tile(costs.second_voice + costs.weak_voice * weakness, (ranks, 1))
    handicaps[:, UNKNOWN_STRENGTH] = costs.rank * np.arange(ranks)
    tables = onset * (1 - resting), busy * (1 - resting), trusted, handicaps
    return FrameTables(*(table.astype(np.float32) for table in tables))


def _weakness(strengths: Floats, costs: StrengthCosts) -> Floats:
    return np.maximum(1 - strengths / costs.sure, 0)
