"""Let the repeats of a song mend one another.

A verse or a chorus comes again with the same tune, but with other words and often other backing,
so the network errs in other places. The mean of the repeats is cleaner than any one of them.
"""

import numpy as np
from scipy import ndimage

from schemas.melody import Floats, Ints

POOL = 3
"""Frames, and pitches, that are taken as one while repeats are looked for."""
SPAN = 48
"""Pooled frames, 4.6 s, over which two stretches are compared. They lie at least so far apart."""
STRIDE = 16
"""Frames, 0.5 s: each stretch this long is given its own repeats."""
REPEATS = 4
LIKENESS = 0.6, 0.8
"""The cosines at which a repeat begins to count, and at which it counts in full."""


def mend(salience: Floats, guide: Floats) -> Floats:
    """Average a salience with its repeats, which are found in a `guide` of (frames, pitches)."""
    frames = len(guide)
    if frames < 2 * SPAN * POOL:
        return salience
    guide, starts = np.ascontiguousarray(guide), np.arange(0, frames, STRIDE)
    lags, likeness = _best_lags(guide, np.minimum(starts + STRIDE // 2, frames - POOL) // POOL)
    weights = np.interp(likeness, LIKENESS, (0, 1))
    mended = salience.copy()
    for start, its_lags, its_weights in zip(starts.tolist(), lags, weights, strict=True):
        own, total = slice(start, start + STRIDE), 1.0
        for lag, weight in zip(its_lags.tolist(), its_weights.tolist(), strict=True):
            if weight and (other := _aligned(guide, start, lag * POOL)) is not None:
                mended[own] += weight * salience[other : other + len(mended[own])]
                total += weight
        mended[own] /= total
    return mended


def _best_lags(guide: Floats, centres: Ints) -> tuple[Ints, Floats]:
    """For the stretch around each centre, how far off its likest repeats are, and their cosines."""
    count = len(guide) // POOL
    pooled = guide[: count * POOL].reshape(count, POOL, -1).mean(axis=1)
    pooled = np.sqrt(ndimage.uniform_filter1d(pooled, POOL, axis=1).clip(0))
    products = pooled @ pooled.T
    for row in range(1, count):  # Running sums along the diagonals.
        products[row, 1:] += products[row - 1, :-1]
    first = np.clip(centres - SPAN // 2, 0, count - SPAN - 1)
    sums = products[first + SPAN, SPAN:] - products[first, :-SPAN]
    norms = np.sqrt(products.diagonal()[SPAN:] - products.diagonal()[:-SPAN] + 0.1)
    cosines = sums / norms[first, None] / norms
    rows, columns = np.arange(len(first)), np.arange(count - SPAN)
    taken, lags, likeness = first, [], []
    for _ in range(REPEATS):
        cosines[np.abs(columns - taken[:, None]) < SPAN] = 0
        taken = cosines.argmax(axis=1)
        lags.append(taken - first)
        likeness.append(cosines[rows, taken])
    return np.transpose(lags), np.transpose(likeness)


def _aligned(guide: Floats, start: int, lag: int) -> int | None:
    """Where a repeat starts, to the frame, since a singer is not as steady as the beat."""
    before, after = min(start, STRIDE // 2), STRIDE + STRIDE // 2
    own = guide[start - before : start + after]
    places = [
        place
        for place in range(start + lag - POOL, start + lag + POOL + 1)
        if before <= place <= len(guide) - len(own) + before
    ]
    return max(places, key=lambda at: np.vdot(own, guide[at - before :][: len(own)]), default=None)
