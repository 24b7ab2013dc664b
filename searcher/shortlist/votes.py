"""Shortlist places: the hum's windows and shingles look up their likes, and the hits vote."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from indexer.compute import kernel
from indexer.index import Index, Scope
from schemas.melody import Floats, Ints
from searcher.query import Hum
from searcher.shortlist.effort import Breadth
from searcher.shortlist.legato import in_syllables
from searcher.shortlist.places import MAX_TEMPO, MIN_TEMPO, Hits, Places
from searcher.shortlist.shingles import shingle_hits
from searcher.shortlist.windows import Windows, window_hits, windows_of

TEMPO_DOUBT, RECORDED_TEMPO_DOUBT = 0.5, 1.5
"""A vote fades by this many nats per squared octave away from a score's own tempo, and from a
recording's, which people remember."""
NEAR_FRAMES = 24.0
NEAR_RATIO = 1.2
"""Hits this close in place and in tempo vote together: the alignment reaches that far."""
LOYALTY = 0.3
"""The share of its best votes in a melody that a phrase gives to the others' places there."""
STRETCH_FRAMES = 4096
"""Hits are pooled within such stretches of a melody, which bounds the work for one of hours."""
HIT_BITS = 24
"""A hit is sorted as one integer: its row, its stretch, and in these low bits its number."""


class Voters:
    """A hum's phrases, with their windows made once however many shortlists they vote for."""

    def __init__(self, index: Index, phrases: Sequence[Hum], scope: Scope) -> None:
        self._index, self._phrases, self._scope = index, phrases, scope
        kinds = [kind for kind in (False, True) if scope.frames[kind]]
        self._windows = [
            [windows_of(index, phrase, recorded=kind) for kind in kinds] for phrase in phrases
        ]

    def shortlists(self, breadth: Breadth) -> list[Places]:
        """For each phrase, the eligible places with the most votes, the best first."""
        counted = [self._count(number, breadth) for number in range(len(self._phrases))]
        lists = []
        for (rows, centres, tempos, _), votes in zip(counted, _with_loyalty(counted), strict=True):
            best = np.argsort(-votes)[: breadth.places]
            lists.append(Places.in_any_key(rows[best], centres[best], tempos[best]))
        return lists

    @cached_property
    def _legato(self) -> list[list[Windows]]:
        """For each phrase that may run a score's notes together, its windows in syllables."""
        parted = [self._scope.frames[False] and in_syllables(phrase) for phrase in self._phrases]
        return [[windows_of(self._index, hum, recorded=False)] if hum else [] for hum in parted]

    def _count(self, number: int, breadth: Breadth) -> Hits:
        """One entry for each place that has hits, in order of row."""
        index, phrase, eligible = self._index, self._phrases[number], self._scope.rows
        ballots = [Hits.empty(0)]
        if breadth.postings:
            ballots.append(shingle_hits(index, phrase.contour, breadth.postings))
        if breadth.neighbours:
            windows = self._windows[number] + (self._legato[number] if breadth.windows == 1 else [])
            ballots += [window_hits(index, some, len(phrase), breadth) for some in windows]
        rows, centres, tempos, votes = map(np.concatenate, zip(*ballots, strict=True))
        valid = np.flatnonzero(eligible[rows] & (tempos >= MIN_TEMPO) & (tempos <= MAX_TEMPO))
        doubt = np.where(index.recorded[rows], RECORDED_TEMPO_DOUBT, TEMPO_DOUBT)
        votes = votes * np.exp(-doubt * np.log2(tempos) ** 2) + 1e-9
        stretches = rows[valid] << 8 | (centres[valid] / STRETCH_FRAMES).astype(np.int64) & 0xFF
        stretches, order = np.divmod(np.sort(stretches << HIT_BITS | valid), 1 << HIT_BITS)
        hits = Hits(rows[order], centres[order], tempos[order], votes[order])
        pooled = Hits.empty(len(order))
        return pooled.first(_pool(hits, stretches, pooled))


def _with_loyalty(phrases: list[Hits]) -> list[Floats]:
    """A melody that several phrases vote for is likelier than their places alone say."""
    if len(phrases) == 1:
        return [phrases[0].votes]
    rows, best = np.unique(np.concatenate([hits.rows for hits in phrases])), []
    slots: list[Ints] = [rows.searchsorted(hits.rows) for hits in phrases]
    for hits, slot in zip(phrases, slots, strict=True):
        best.append(np.zeros(len(rows)))
        np.maximum.at(best[-1], slot, hits.votes)
    total = np.sum(best, axis=0)
    return [
        hits.votes + LOYALTY * (total - own)[slot]
        for hits, slot, own in zip(phrases, slots, best, strict=True)
    ]


@kernel
def _pool(hits: Hits, stretches: Ints, pooled: Hits) -> int:
    """Use up hits, which are in order of stretch, to fill `pooled`. Returns its number of places.

    The strongest hit takes those near it, then the strongest that is left, and so on. A place is
    the mean of its hits, weighted by their votes.
    """
    rows, centres, tempos, votes = hits
    places = start = 0
    while start < len(rows):
        row, stop = rows[start], start
        while stop < len(rows) and stretches[stop] == stretches[start]:
            stop += 1
        left = stop
        while left > start:
            seed = start
            for hit in range(start, left):
                seed = hit if votes[hit] > votes[seed] else seed
            centre, tempo = centres[seed], tempos[seed]
            total = centre_sum = tempo_sum = 0.0
            kept = start
            for hit in range(start, left):
                in_time = tempo / NEAR_RATIO < tempos[hit] < tempo * NEAR_RATIO
                if in_time and abs(centres[hit] - centre) < NEAR_FRAMES:
                    total += votes[hit]
                    centre_sum += votes[hit] * centres[hit]
                    tempo_sum += votes[hit] * tempos[hit]
                else:
                    centres[kept], tempos[kept], votes[kept] = centres[hit], tempos[hit], votes[hit]
                    kept += 1
            pooled.rows[places], pooled.votes[places] = row, total
            pooled.centres[places], pooled.tempos[places] = centre_sum / total, tempo_sum / total
            places, left = places + 1, kept
        start = stop
    return places
