"""Count which note values start where in a bar, in folk songs."""

from dataclasses import dataclass

import numpy as np

from schemas.metre import QUARTER
from searcher.transcription import COMMON, LONGEST, MODELS, SIXTEENTH
from tools.fit.fitter import Model, Run
from tools.fit.transcription import folk

PATH = MODELS / "rhythms.npz"
POSITIONS, VALUES = 4 * QUARTER // SIXTEENTH, LONGEST // SIXTEENTH


@dataclass(frozen=True)
class Settings:
    smoothing: float = 0.02
    """The share of the probability that goes to all values, and most to the short ones: songs of
    today are freer than these."""
    opening_smoothing: float = 0.02
    """The same for the position of a tune's first note."""


def fit(run: Run, settings: Settings) -> Model:
    songs = folk.training_songs()
    values, openings = (
        np.zeros((len(COMMON), POSITIONS, VALUES)),
        np.zeros((len(COMMON), POSITIONS)),
    )
    for song, weight in zip(songs, folk.weights(songs), strict=True):
        row, positions = COMMON.index(song.metre), song.starts % song.metre.bar // SIXTEENTH
        lengths = np.minimum(np.diff(song.starts) // SIXTEENTH, VALUES)
        np.add.at(values[row], (positions[:-1], lengths - 1), weight)
        openings[row, positions[0]] += weight
    prior = 1 / np.arange(1, VALUES + 1) ** 1.5
    prior = prior * np.where((np.arange(POSITIONS)[:, None] + np.arange(1, VALUES + 1)) % 2, 0.2, 1)
    prior /= prior.sum(axis=1, keepdims=True)
    values = (values + prior) / (values.sum(axis=2, keepdims=True) + 1)
    openings /= openings.sum(axis=1, keepdims=True)
    values = (1 - settings.smoothing) * values + settings.smoothing * prior
    costs = {
        "values": -np.log(values).astype(np.float16),
        "openings": -np.log(openings + settings.opening_smoothing / POSITIONS).astype(np.float16),
    }
    return Model(costs, [folk.described(songs)])
