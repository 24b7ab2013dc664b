"""Add up the evidence of a hum's phrases for each song.

A chain takes at most one place for each phrase, all in one song. It earns each place's evidence,
and more where a place keeps the key and tempo of the one before, or follows on from it. A phrase
that fits nowhere is left out, at a fixed price. A song's evidence is that of its best chain.
"""

from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from indexer.compute import kernel
from schemas.melody import Floats, Ints


class Links(NamedTuple):
    """What links are worth, in nats."""

    left_out: float = -3.5
    """For a phrase that has no place."""
    jump: float = -1.5
    """For going on at any place."""
    follow: float = 4.2
    """For going on where the song does: the odds against that, in a song of the usual length."""
    same_key: float = 1.6
    same_tempo: float = 0.8
    changed: float = -1.5
    """For a new key, and again for a new tempo."""
    gap_frames: float = 28.0
    """How far the song's place usually lies from where the last phrase left off."""
    key_spread: float = 0.8
    """Semitones."""
    tempo_spread: float = 0.16
    """In natural logs."""


LINKS = Links()
RUN_GAP_FRAMES = 64
"""Two phrases that lie this near each other in a song are one passage."""


class Fits(NamedTuple):
    """Judged places of phrases: parallel arrays, one entry a place."""

    phrases: Ints
    numbers: Ints
    """Of the place among its phrase's alignments."""
    rows: Ints
    evidence: Floats
    prior: Floats
    """The log odds of this place being hummed at all, against the usual place."""
    tempos: Floats
    hum_ends: Floats
    """(places, 2): the first and the last frame of the whole hum's contour."""
    song_ends: Floats
    """(places, 2): the same in the song's."""
    key_ends: Floats
    """(places, 2)"""

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


class Chains(NamedTuple):
    totals: Floats
    """Per place, the evidence of the best chain that ends there."""
    before: Ints
    """The place before it in that chain, or -1."""

    def ending_at(self, last: int) -> list[int]:
        chain = [last]
        while self.before[chain[0]] >= 0:
            chain.insert(0, int(self.before[chain[0]]))
        return chain


def link(fits: Fits, owners: Ints, phrases: int) -> Chains:
    """Chain the places of each owner, for a hum of so many `phrases`."""
    totals, before = _best_chains(fits, owners, np.lexsort((fits.phrases, owners)), LINKS)
    return Chains(totals + LINKS.left_out * (phrases - 1 - fits.phrases), before)


def runs(fits: Fits, chain: list[int]) -> list[list[int]]:
    """A chain cut wherever the singer did not go on as the song does."""
    found = [chain[:1]]
    for early, late in pairwise(chain):
        adjacent = (
            fits.rows[late] == fits.rows[early] and fits.phrases[late] == fits.phrases[early] + 1
        )
        if not (adjacent and abs(_gap(fits, early, late)) < RUN_GAP_FRAMES):
            found.append([])
        found[-1].append(late)
    return found


@kernel
def _best_chains(fits: Fits, owners: Ints, order: Ints, links: Links) -> tuple[Floats, Ints]:
    totals, before = np.empty(len(order)), np.full(len(order), -1)
    for position, late in enumerate(order):
        best = links.left_out * fits.phrases[late] + fits.prior[late]
        for early in order[:position][::-1]:
            if owners[early] != owners[late]:
                break
            between = fits.phrases[late] - fits.phrases[early] - 1
            if between >= 0:
                total = totals[early] + links.left_out * between + _worth(fits, early, late, links)
                if total > best:
                    best, before[late] = total, early
        totals[late] = best + fits.evidence[late]
    return totals, before


@kernel
def _worth(fits: Fits, early: int, late: int, links: Links) -> float:
    """Of one link. The further apart two phrases are, the more the singer may have strayed."""
    apart = np.sqrt(fits.phrases[late] - fits.phrases[early])
    shift = fits.key_ends[late, 0] - fits.key_ends[early, 1]
    shift -= 12 * np.rint(shift / 12)
    key = _nearness(shift, links.key_spread, apart) + links.same_key
    hurry = np.log(fits.tempos[late] / fits.tempos[early])
    tempo = _nearness(hurry, links.tempo_spread, 1.0) + links.same_tempo
    place = links.jump + fits.prior[late]
    if fits.rows[early] == fits.rows[late]:
        place = max(
            place, _nearness(_gap(fits, early, late), links.gap_frames, apart**2) + links.follow
        )
    return place + np.logaddexp(key, links.changed) + np.logaddexp(tempo, links.changed)


@kernel
def _gap(fits: Fits, early: int, late: int) -> float:
    """Frames of the song between where a place is, and where the one before would have it."""
    waited = (fits.hum_ends[late, 0] - fits.hum_ends[early, 1]) * fits.tempos[early]
    return fits.song_ends[late, 0] - fits.song_ends[early, 1] - waited


@kernel
def _nearness(distance: float, spread: float, widening: float) -> float:
    """A bell curve's log, which is 0 at its top unless it is widened."""
    return -0.5 * (distance / (spread * widening)) ** 2 - np.log(widening)
