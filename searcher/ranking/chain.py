"""Add up the log-likelihood ratios (LLRs) of a hum's phrases for each song.

A chain takes at most one alignment for each phrase, all in one song. It earns each one's LLR, and
more where one keeps the key and tempo of the one before, or follows on from it. A phrase that fits
nowhere is left out, at a fixed cost. A song's LLR is that of its best chain.
"""

from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from indexer.compute import fold_octave, kernel
from schemas.melody import Floats, Ints
from searcher.params import Transitions


class Scored(NamedTuple):
    """Reranked alignments of phrases, as parallel arrays."""

    phrases: Ints
    rows: Ints
    llrs: Floats
    priors: Floats
    """The log odds of this passage being hummed at all, against the usual passage."""
    tempos: Floats
    hum_ends: Floats
    """(entries, 2): the first and the last frame of the whole hum's contour."""
    song_ends: Floats
    """(entries, 2): the same in the song's."""
    key_ends: Floats
    """(entries, 2)"""

    @classmethod
    def empty(cls) -> Self:
        return cls(*np.empty((2, 0), np.int64), *np.empty((3, 0)), *np.empty((3, 0, 2)))

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


class Chains(NamedTuple):
    totals: Floats
    """Per entry, the LLR of the best chain that ends there."""
    before: Ints
    """The entry before it in that chain, or -1."""

    def ending_at(self, last: int) -> list[int]:
        chain = [last]
        while self.before[chain[0]] >= 0:
            chain.insert(0, int(self.before[chain[0]]))
        return chain


def best_chains(scored: Scored, owners: Ints, phrases: int, transitions: Transitions) -> Chains:
    """Chain the entries of each owner, for a hum of so many `phrases`."""
    totals, before = _best_chains(scored, owners, np.lexsort((scored.phrases, owners)), transitions)
    return Chains(totals + transitions.left_out * (phrases - 1 - scored.phrases), before)


def passages_of(scored: Scored, chain: list[int], transitions: Transitions) -> list[list[int]]:
    """A chain cut wherever the singer did not go on as the song does."""
    found = [chain[:1]]
    for early, late in pairwise(chain):
        in_turn = scored.phrases[late] == scored.phrases[early] + 1
        in_turn &= scored.rows[late] == scored.rows[early]
        if not (in_turn and abs(_gap(scored, early, late)) < transitions.passage_gap_frames):
            found.append([])
        found[-1].append(late)
    return found


@kernel
def _best_chains(
    scored: Scored, owners: Ints, order: Ints, transitions: Transitions
) -> tuple[Floats, Ints]:
    totals, before = np.empty(len(order)), np.full(len(order), -1)
    for position, late in enumerate(order):
        best = transitions.left_out * scored.phrases[late] + scored.priors[late]
        for early in order[:position][::-1]:
            if owners[early] != owners[late]:
                break
            between = scored.phrases[late] - scored.phrases[early] - 1
            if between >= 0:
                total = (
                    totals[early]
                    + transitions.left_out * between
                    + _transition(scored, early, late, transitions)
                )
                if total > best:
                    best, before[late] = total, early
        totals[late] = best + scored.llrs[late]
    return totals, before


@kernel
def _transition(scored: Scored, early: int, late: int, transitions: Transitions) -> float:
    """Its LLR. The further apart two phrases are, the more the singer may have strayed."""
    apart = np.sqrt(scored.phrases[late] - scored.phrases[early])
    shift = fold_octave(scored.key_ends[late, 0] - scored.key_ends[early, 1])
    key = _nearness(shift, transitions.key_spread, apart) + transitions.same_key
    change = np.log(scored.tempos[late] / scored.tempos[early])
    tempo = _nearness(change, transitions.tempo_spread, 1.0) + transitions.same_tempo
    place = transitions.jump + scored.priors[late]
    if scored.rows[early] == scored.rows[late]:
        place = max(
            place,
            _nearness(_gap(scored, early, late), transitions.gap_frames, apart**2)
            + transitions.follow,
        )
    return place + np.logaddexp(key, transitions.changed) + np.logaddexp(tempo, transitions.changed)


@kernel
def _gap(scored: Scored, early: int, late: int) -> float:
    """Frames of the song between where an entry is, and where the one before would have it."""
    waited = (scored.hum_ends[late, 0] - scored.hum_ends[early, 1]) * scored.tempos[early]
    return scored.song_ends[late, 0] - scored.song_ends[early, 1] - waited


@kernel
def _nearness(distance: float, spread: float, widening: float) -> float:
    """A bell curve's log, which is 0 at its top unless it is widened."""
    return -0.5 * (distance / (spread * widening)) ** 2 - np.log(widening)
