"""Interval shingles: the next few steps of a tune as one code, the same in any key and tempo.

Repeated notes count as one, since a hum seldom shows them, and steps are taken modulo the octave,
so that an octave slip changes no code. A code's digits are four steps, their rhythm, and three
steps more. The index is one sorted array of codes, each packed with the number of its first tone.
So the shingles that begin alike lie together, and it answers for every length at once.
"""

import numpy as np

from indexer.compute import kernel
from indexer.index.columns import Tones
from schemas.melody import Ints

SHORTEST, LONGEST = 4, 7
"""The steps of a shingle that are looked up at least, and that are kept."""
RHYTHMS = 7
"""Classes of the ratio between the halves of the first four steps; the outer ones are open."""
RHYTHM_STEP = 0.7
"""The width of a class, in octaves of duration."""
SAME_NOTE_CENTS = 60
"""A note this near the one before repeats it."""
TONE_BITS = 35
"""The low bits of a posting, which number a tone among all of the index's."""
CODES = RHYTHMS * 12**LONGEST
SHORT_WIDTH = 12 ** (LONGEST - SHORTEST)
"""The codes that begin with the same four steps and rhythm."""


def postings_of(tones: Tones, first: int) -> Ints:
    """Each different shingle of a line, whose tones are numbered from `first`, in order of code."""
    return _postings(np.require(tones, requirements="W"), first)


@kernel
def rhythm_of(first: float, middle: float, last: float) -> float:
    """The class, not yet rounded, for the times of a shingle's first, third and fifth note."""
    ratio = np.log2((middle - first + 1) / (last - middle + 1))
    return min(max(ratio / RHYTHM_STEP + RHYTHMS // 2, 0), RHYTHMS - 1)


@kernel
def next_move(tones: Tones, tone: int, stop: int) -> int:
    """The first tone after this one that has another pitch than the one before it, or `stop`."""
    tone += 1
    while tone < stop and abs(tones[tone].cents - tones[tone - 1].cents) <= SAME_NOTE_CENTS:
        tone += 1
    return tone


@kernel
def first_from(values: Ints, least: int, low: int, high: int) -> int:
    """The first place from `low` up to `high` in sorted `values` that holds `least` or more."""
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if values[np.uint64(middle)] < least else (low, middle)
    return low


@kernel
def _postings(tones: Tones, first: int) -> Ints:
    moves, count, tone = np.empty(len(tones), np.int64), 0, 0
    while tone < len(tones):
        moves[count], count, tone = tone, count + 1, next_move(tones, tone, len(tones))
    postings = np.empty(max(count - SHORTEST, 0), np.int64)
    for move in range(len(postings)):
        code = 0
        for late in range(move + 1, move + LONGEST + 1):
            code *= 12
            if late < count:
                step = tones[moves[late]].cents - tones[moves[late - 1]].cents
                code += round(step / 100) % 12
            if late == move + SHORTEST:
                times = tones[moves[move]], tones[moves[late - 2]], tones[moves[late]]
                rhythm = rhythm_of(times[0].start, times[1].start, times[2].start)
                code = code * RHYTHMS + round(rhythm)
        postings[move] = code << TONE_BITS | first + moves[move]
    postings.sort()
    new = np.ones(len(postings), np.bool_)
    for place in range(1, len(postings)):
        new[place] = postings[place] >> TONE_BITS != postings[place - 1] >> TONE_BITS
    return postings[new]
