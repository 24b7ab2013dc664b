"""Find the few lines that may be versions of a line: those that share its rarest shingles."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from indexer.compute import kernel
from indexer.index import SHORT_WIDTH, TONE_BITS, Index, first_from, postings_of
from schemas.melody import Bools, Floats, Ints

COMMON = 0.1
"""A shingle that this share of all lines hold counts for little."""
LEAST_SHARED = 3
"""Shingles. Any two tunes share one or two."""
USUAL_SHINGLES = 30
"""Added to a line's number of them, so that a very short line is not favoured without end."""
STRIDE = 64
"""The row of every so many tones is noted, so that finding any tone's row reads little memory."""


class LookupBudget(NamedTuple):
    width: int
    """The codes that count as one shingle: more of them for a shorter one."""
    budget: int
    """Postings that are read for a line."""
    share: float
    """Of the line's shingles that are read, those that a candidate must have."""


BETWEEN_SCORES = LookupBudget(width=1, budget=3000, share=0.08)
FROM_SCORE = LookupBudget(SHORT_WIDTH, budget=15_000, share=0.0)
FROM_RECORDING = FROM_SCORE._replace(budget=150_000)
"""Few of a recording's shingles are right, and only short ones. It took seconds to extract."""


class Lookup:
    """Among the rows of `index` that are `usable`. Each list has the likeliest first."""

    def __init__(self, index: Index, usable: Bools) -> None:
        self._index, self._usable, self._tones = index, usable, index.contours.tones
        self._lines = int(np.count_nonzero(usable))
        signposts = np.arange(0, len(self._tones.values), STRIDE)
        self._signposts = self._tones.bounds.searchsorted(signposts, side="right") - 1

    def candidates(self, row: int) -> tuple[Ints, Ints]:
        """The scores, and the recordings, whose noisy lines would lose every race against those."""
        own, recorded = postings_of(self._tones.row(row), 0), self._index.recorded
        if recorded[row]:
            rows = self._sharers(own, self._index.shingles, FROM_RECORDING)
            return rows[~recorded[rows]], rows[recorded[rows]]
        rows = self._sharers(own, self._index.shingles, BETWEEN_SCORES)
        return rows[~recorded[rows]], self._sharers(own, self._of_recordings, FROM_SCORE)

    def _sharers(self, own: Ints, postings: Ints, reach: LookupBudget) -> Ints:
        if not (len(own) and len(postings)):
            return own[:0]
        starts, counts = _ranges(own, postings, reach.width, reach.budget)
        rarest = np.argsort(counts, kind="stable")
        rarest = rarest[np.cumsum(counts[rarest]) <= reach.budget]
        hits = _hits(postings, starts[rarest], counts[rarest], self._tones.bounds, self._signposts)
        hits.sort()
        rarity = np.log1p(COMMON * self._lines / np.maximum(counts[rarest], 1))
        least = max(min(LEAST_SHARED, len(rarest)), reach.share * len(rarest))
        rows, votes = _votes(hits, rarity, float(least), self._usable)
        sizes = self._tones.lengths(rows) + USUAL_SHINGLES
        return rows[np.argsort(-votes / np.sqrt(sizes), kind="stable")]

    @cached_property
    def _of_recordings(self) -> Ints:
        postings = self._index.shingles
        if not self._index.recorded.any():
            return postings[:0]
        recorded = np.repeat(self._index.recorded, np.diff(self._tones.bounds))
        chosen = postings[recorded[postings & (1 << TONE_BITS) - 1]]
        chosen.flags.writeable = False  # Like the mapped ones, for the same compiled code.
        return chosen


@kernel
def _ranges(own: Ints, postings: Ints, width: int, most: int) -> tuple[Ints, Ints]:
    """Where the postings of each different shingle start, and their number, up to `most` + 1."""
    starts, counts = np.empty(len(own), np.int64), np.empty(len(own), np.int64)
    found = 0
    for place in range(len(own)):
        code = (own[place] >> TONE_BITS) // width * width
        if place == 0 or own[place - 1] >> TONE_BITS < code:
            start = starts[found] = first_from(postings, code << TONE_BITS, 0, len(postings))
            near = min(start + most + 1, len(postings))
            counts[found] = first_from(postings, code + width << TONE_BITS, start, near) - start
            found += 1
    return starts[:found], counts[:found]


@kernel
def _hits(postings: Ints, starts: Ints, counts: Ints, bounds: Ints, signposts: Ints) -> Ints:
    """Each is a row and the number of a shingle in one integer, which sorts quickest."""
    hits, hit = np.empty(counts.sum(), np.int64), 0
    for shingle, start in enumerate(starts):
        for posting in postings[start : start + counts[shingle]]:
            tone = posting & (1 << TONE_BITS) - 1
            row = signposts[tone // STRIDE]
            while bounds[row + 1] <= tone:
                row += 1
            hits[hit] = row << 32 | shingle
            hit += 1
    return hits


@kernel
def _votes(hits: Ints, rarity: Floats, least: float, usable: Bools) -> tuple[Ints, Floats]:
    """The rows that share `least` shingles or more, and the rarity of those in all."""
    rows, votes = np.empty(len(hits), np.int64), np.empty(len(hits))
    found, shared, total = 0, 0, 0.0
    for place, hit in enumerate(hits):
        if place == 0 or hit != hits[place - 1]:
            shared, total = shared + 1, total + rarity[hit & 0xFFFFFFFF]
        if place + 1 == len(hits) or hits[place + 1] >> 32 != hit >> 32:
            rows[found], votes[found] = hit >> 32, total
            found += shared >= least and usable[hit >> 32]
            shared, total = 0, 0.0
    return rows[:found], votes[:found]
