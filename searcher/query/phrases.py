"""Cut a long hum into phrases, each of which may have its own key, tempo and place.

People skip from verse to chorus, and find a new key, where they breathe. So the cuts are those
that fall after the longest rests and notes, while every phrase stays near one length.
"""

from itertools import pairwise

import numpy as np

from schemas.melody import FRAME_S
from searcher.query.hum import Hum

PHRASE_S = 7.0
"""Long enough to be looked up alone, and short enough to be sung at one tempo."""
WHOLE_S = 10.0
"""A hum up to this long is one phrase."""
LENGTH_COST = 6.0
"""Per squared log of a phrase's length over `PHRASE_S`, against a `SURE_BREAK_S` break's 1."""
SURE_BREAK_S = 0.8
"""A rest this long surely parts two phrases."""
NOTE_AS_REST = 0.3
"""The share of a note's length that counts as a break."""


def cut_phrases(hum: Hum) -> list[Hum]:
    contour = hum.contour
    if len(hum) * FRAME_S <= WHOLE_S:
        return [hum]
    bounds = np.unique([0, *contour.onsets[1:], len(hum)])
    sung = np.diff(np.append(0, np.cumsum(~contour.resting))[bounds])
    lasting = np.diff(np.append(contour.frames, contour.frames[-1] + 1)[bounds])
    breaks = np.minimum((lasting - (1 - NOTE_AS_REST) * sung) * FRAME_S / SURE_BREAK_S, 1)

    totals, before = np.zeros(len(bounds)), np.zeros(len(bounds), int)
    for end in range(1, len(bounds)):
        lengths_s = (bounds[end] - bounds[:end]) * FRAME_S
        costs = totals[:end] + LENGTH_COST * np.log(lengths_s / PHRASE_S) ** 2
        before[end] = costs.argmin()
        totals[end] = costs[before[end]] + 1 - breaks[end - 1]
    cuts = [len(bounds) - 1]
    while cuts[0]:
        cuts.insert(0, before[cuts[0]])
    return [hum.part(start, stop) for start, stop in pairwise(bounds[cuts].tolist())]
