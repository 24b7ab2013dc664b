"""What a song's LLR means to a user: a score for the fit, and the probability of being the song.

A song's probability weighs it against the other songs, and against the hum being of none. How
strong that last rival is depends on the library's size, and on how well its wrong songs fit: a
plain hum fits many by chance.
"""

import math

import numpy as np

from schemas.melody import Floats
from searcher.params import Calibration, SearchParams
from searcher.query import Hum
from searcher.ranking.reranker import length_factor

RIVALS = 4
"""The songs after the first that show how well a wrong one fits."""


def score_of(llr: float, phrases: list[Hum], params: SearchParams) -> float:
    """exp(−cost), for the alignment cost that goes with this LLR in a hum of this length."""
    transitions, hop = params.ranking.transitions, params.alignment.fine.hop
    # What a right chain earns between two phrases says nothing about their fit.
    between = (transitions.follow + transitions.same_key) * (len(phrases) - 1)
    per_phrase = (llr - between) / sum(length_factor(len(phrase) // hop) for phrase in phrases)
    return math.exp(-math.exp(-params.confidence.score_slope * per_phrase))


def probabilities(llrs: Floats, songs: int, phrases: int, calibration: Calibration) -> Floats:
    """For the best songs' descending `llrs`, out of so many `songs` in all."""
    # A rival counts as no worse than an LLR of 0, so a tiny library is like any other.
    rivals = np.maximum(llrs[1 : 1 + RIVALS], 0).sum() / RIVALS
    absent = (
        calibration.absent
        + calibration.absent_rivals * rivals
        + calibration.absent_songs * np.log(min(songs, calibration.most_songs) + 10)
        + calibration.absent_phrases * np.log(phrases)
    )
    logits = np.append(llrs, absent) * calibration.scale / phrases**calibration.phrase_power
    return np.exp(logits - np.logaddexp.reduce(logits))[:-1]
