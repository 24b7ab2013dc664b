"""Tell a voice alone from one with backing, by what the pitch tracker has measured anyway.

A voice alone repeats itself almost exactly, and falls silent between phrases. With a guitar or a
radio, no frame is quite periodic, the pauses are loud and tonal, and the tracker jumps about.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from indexer.compute import load_weights
from schemas.melody import Floats, PitchTrack

BACKING_MODEL = Path(__file__).with_name("backing.npz")

SURE_BACKING, MAX_BACKED_S, MIN_SUNG = 2.0, 120.0, 0.4
"""A hum is taught as it is searched, so both take these. `QueryParams` explains them."""

LOUD_DB = -15.0
"""Against the query's loudest frames."""
QUIET_SHARE = 0.15
"""Of the frames between the first loud one and the last: these are taken for the pauses."""
JUMP = 3.0
"""Semitones between two frames, which no voice moves."""


class BackingWeights(NamedTuple):
    """Fitted: a logistic regression from `backing_features` to the log odds of backing."""

    bias: float
    least_aperiodicity: float
    median_aperiodicity: float
    most_aperiodicity: float
    pause_level: float
    pause_clarity: float
    unvoiced: float
    jumps: float


def shipped_backing_weights() -> BackingWeights:
    return BackingWeights(**{name: x.item() for name, x in load_weights(BACKING_MODEL).items()})


def backing_odds(track: PitchTrack, weights: BackingWeights) -> float:
    """The log odds that there is backing."""
    if track.clarity is None or track.loudness_db is None:
        return -np.inf
    return float(backing_features(track, track.loudness_db, track.clarity) @ np.array(weights))


def backing_features(track: PitchTrack, loudness_db: Floats, clarity: Floats) -> Floats:
    """In the order of the fields of `BackingWeights`."""
    level_db = loudness_db - np.sort(loudness_db)[int(0.97 * len(loudness_db))]
    loud = np.flatnonzero(level_db > LOUD_DB)
    quiet = loud[0] + np.argsort(level_db[loud[0] : loud[-1] + 1])
    quiet = quiet[: int(QUIET_SHARE * len(quiet)) + 1]
    aperiodicity = np.log(1.01 - np.sort(clarity[loud].clip(0, 1)))
    jumps = np.count_nonzero(np.abs(np.diff(track.pitch)) > JUMP)
    return np.array(
        [
            1,
            *(aperiodicity[int(share * len(aperiodicity))] for share in (0.15, 0.5, 0.85)),
            max(level_db[quiet].mean(), -40) / 10,
            clarity[quiet].clip(0, 1).mean(),
            np.log(1.02 - track.voiced[loud].mean()),
            np.log(0.1 + jumps / (len(loud) * track.hop_s)),
        ]
    )
