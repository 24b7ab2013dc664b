"""Decide whether two lines are one tune: long chains must account for much of both."""

from typing import NamedTuple

import numpy as np

from indexer.versions.chains import chain_scores
from indexer.versions.outline import Outline, weighed_by_length
from schemas.melody import Bools


class Tolerances(NamedTuple):
    """The first three are those of `chain_scores`."""

    reach: int
    skip_cost: float
    semitones: float
    long: float
    """The score from which a chain counts, in fresh notes. Chance seldom gets so far."""


WRITTEN = Tolerances(reach=3, skip_cost=0.4, semitones=0.7, long=9.0)
HEARD = Tolerances(reach=5, skip_cost=0.18, semitones=0.9, long=10.0)
"""Where either line comes from a recording. At a `skip_cost` of 0.13, unlike songs may chain."""
WHOLE = 0.7
"""Between lines too short for a long chain, one that scores this share of their notes counts."""

NEEDED = (10, 20, 30, 50), (0.85, 0.68, 0.52, 0.4)
"""For so many notes of common material, the strength that makes a link. A phrase is some 15 notes,
and two tunes may share one; only a version shares 50."""
LEAST_SHARE = 0.25
"""Of either line. Less is a quotation."""
SLICES = 60
"""A cover has one bit for each of so many equal parts of a song."""


class Link(NamedTuple):
    """Two songs whose melodies agree."""

    song: str
    other: str
    strength: float
    """From 0 to 1: the geometric mean of the shares of each that the other accounts for."""
    cover: int
    """Where in `song` they agree, as bits."""
    other_cover: int


class Agreement(NamedTuple):
    strength: float
    material: float
    """In notes, what the two have in common."""
    matched: Bools
    """Per note of the one outline."""
    other_matched: Bools


def agreement(one: Outline, other: Outline, *, recorded: bool) -> Agreement | None:
    """None unless the two are versions of one tune."""
    if recorded:
        one, other = weighed_by_length(one), weighed_by_length(other)
    reach, skip_cost, semitones, long = HEARD if recorded else WRITTEN
    scores, other_scores = chain_scores(one, other, reach, skip_cost, semitones)
    long = min(long, WHOLE * max(one.freshness.sum(), other.freshness.sum()))
    matched, other_matched = scores >= long, other_scores >= long
    if not matched.any():
        return None
    common = min(one.material[matched].sum(), other.material[other_matched].sum())
    shares = _share(one, matched), _share(other, other_matched)
    strength = float(np.sqrt(shares[0] * shares[1]))
    if min(shares) < LEAST_SHARE or strength < np.interp(common, *NEEDED):
        return None
    return Agreement(strength, common, matched, other_matched)


def cover_of(outline: Outline, matched: Bools, duration_s: float) -> int:
    slices = np.minimum(SLICES * outline.onset_s[matched] / duration_s, SLICES - 1)
    return int(np.bitwise_or.reduce(1 << slices.astype(np.int64)))


def _share(outline: Outline, matched: Bools) -> float:
    """Of its material or of its notes, whichever is less. Neither a refrain that comes back often
    makes a version, nor a passage that is quoted once."""
    return min(np.average(matched, weights=outline.material), matched.mean())
