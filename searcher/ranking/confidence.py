"""What evidence means to a user: a score for the fit, and the probability of being the song.

A song's probability weighs it against the other songs, and against the hum being of none. How
strong that last rival is depends on the library's size, and on how well its wrong songs fit: a
plain hum fits many by chance.
"""

import math

import numpy as np

from schemas.melody import Floats
from searcher.alignment import FINE
from searcher.query import Hum
from searcher.ranking.chain import LINKS
from searcher.ranking.judge import extent

SCORE_SLOPE = 0.072
"""Minus the log of a typical misfit, for each nat of a usual phrase's evidence."""
USUAL_LINK = LINKS.follow + LINKS.same_key
"""Nats that a right chain earns between two phrases, which say nothing about their fit."""

RIVALS = 4
"""The songs after the first that show how well a wrong one fits."""
CALIBRATION = np.array([0.73, 0.6, -2.77, 0.72, 1.02, 3.51])
"""The trust in a nat of evidence, the power by which it fades over phrases that may repeat, and
the weights of what speaks for no song. `python -m tools.fit.confidence` prints them."""
MOST_SONGS = 5000
"""The largest library of that fit. In larger ones, the rivals alone show what chance can do."""
CONFIDENT = 0.5
"""The probability from which a first match is `confident`."""
CLEAR = 0.9
"""With such a probability after a shortlist, no broader one is made."""


def score_of(evidence: float, phrases: list[Hum]) -> float:
    """exp(−misfit), for the misfit that goes with this evidence in a hum of this length."""
    usual_phrases = sum(extent(len(phrase) // FINE.hop) for phrase in phrases)
    per_phrase = (evidence - USUAL_LINK * (len(phrases) - 1)) / usual_phrases
    return math.exp(-math.exp(-SCORE_SLOPE * per_phrase))


def probabilities(
    evidence: Floats, songs: int, phrases: int, calibration: Floats = CALIBRATION
) -> Floats:
    """For the best songs' descending `evidence`, out of so many `songs` in all."""
    trust, fading, *doubts = calibration
    # A rival counts as no worse than no evidence, so a tiny library is like any other.
    rivals = np.maximum(evidence[1 : 1 + RIVALS], 0).sum() / RIVALS
    none = np.dot(doubts, [1, rivals, np.log(min(songs, MOST_SONGS) + 10), np.log(phrases)])
    logits = np.append(evidence, none) * trust / phrases**fading
    return np.exp(logits - np.logaddexp.reduce(logits))[:-1]
