"""Where in a bar a note may start, and how likely each value is from there.

The odds are counted in folk songs, for the four metres that are found in a hum. A rarer metre
borrows those of its like. Costs are negative log probabilities.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from schemas.melody import Floats, Ints
from schemas.metre import QUARTER, Metre
from searcher.transcription.network import load

COMMON = (Metre.TWO_FOUR, Metre.THREE_FOUR, Metre.FOUR_FOUR, Metre.SIX_EIGHT)
SIXTEENTH, THIRD, EIGHTH = QUARTER // 4, QUARTER // 3, QUARTER // 2
LONGEST = 8 * QUARTER
"""A longer note is one of these and some whole bars."""

TRIPLET = ((0, THIRD, 4.5), (THIRD, THIRD, 0.0), (2 * THIRD, THIRD, 0.2))
SLOW_TRIPLET = ((0, 2 * THIRD, 7.0), (2 * THIRD, 2 * THIRD, 1.5), (4 * THIRD, 2 * THIRD, 0.5))
HELD_TRIPLET = tuple((2 * THIRD, THIRD + beats * QUARTER, 4.0) for beats in (1, 2, 3))
"""The place, value and cost of each note of three in one beat, of three in two, and of a third
that is held to a later beat. These are set by hand, as the folk songs have none."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Every value that can start on every place in a bar. One entry of each array is one such."""

    metre: Metre
    swing: bool
    place: Ints
    """In ticks from the bar line."""
    value: Ints
    played: Ints
    """The value as it sounds: in a swing, an eighth after the beat comes late."""
    cost: Floats
    opening: Floats
    """By tick of the bar: the cost of beginning a tune there."""


def like(metre: Metre) -> Metre:
    """The common metre whose rhythms this one has."""
    if metre in COMMON:
        return metre
    if metre.compound:
        return Metre.SIX_EIGHT
    return Metre.FOUR_FOUR if metre == Metre.TWO_TWO else Metre.TWO_FOUR


@cache
def grid_of(metre: Metre, swing: bool = False) -> Grid:
    counted, row = load("rhythms"), COMMON.index(like(metre))
    costs, step = counted["values"][row], EIGHTH if swing else SIXTEENTH
    moves = [
        (place, value, costs[place % like(metre).bar // SIXTEENTH, value // SIXTEENTH - 1])
        for place in range(0, metre.bar, step)
        for value in range(step, LONGEST + 1, step)
    ]
    for figure, span in ((TRIPLET + HELD_TRIPLET, QUARTER), (SLOW_TRIPLET, 2 * QUARTER)):
        for beat in () if metre.compound else range(0, metre.bar - span + 1, span):
            moves += [(beat + place, value, cost) for place, value, cost in figure]
    begins, values, prices = map(np.array, zip(*moves, strict=True))
    delay = swing * (2 * THIRD - EIGHTH) * (np.array([begins, begins + values]) % QUARTER == EIGHTH)

    opening = np.full(metre.bar, np.inf)
    places = np.arange(0, metre.bar, step)
    # An upbeat is counted back from the bar line that follows it.
    borrowed = (places - metre.bar) % like(metre).bar * (places > 0)
    opening[places] = counted["openings"][row, borrowed // SIXTEENTH]
    return Grid(metre, swing, begins, values, values + delay[1] - delay[0], prices, opening)
