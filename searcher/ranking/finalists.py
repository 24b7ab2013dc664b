"""From places to finalists: sift them by a rough alignment, and judge the best by a fine one."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from indexer.compute import spread
from indexer.index import Excerpts, Index
from schemas.melody import Floats, Ints
from searcher.alignment import FINE, ROUGH, Aligner, Alignments
from searcher.query import Hum
from searcher.ranking.cues import Cues, cues_of
from searcher.ranking.doubts import Survey, survey, weigh
from searcher.shortlist import Places

PLACES_PER_SONG = 3
"""Finalists of one song, so that its many verses do not crowd out other songs."""
SAME_PLACE_FRAMES = 48
"""Paths whose centres lie in one such stretch of a melody are taken for the same."""
VOTE_DOUBT = 0.04
"""The power of a place's rank in the vote by which its rough misfit is raised."""
TIED_VOTES = 30
"""Ranks within which votes say little."""
BATCH = 400
"""Places that are aligned at a time, so that their passages stay in the processor's cache."""


class Quota(NamedTuple):
    places: int
    """The best places, whatever their songs."""
    songs: int
    """The best songs, which get one place each besides."""
    per_song: int = PLACES_PER_SONG

    def early(self) -> "Quota":
        """For a shortlist that a broader one may follow."""
        return self._replace(places=self.places // 4)


def sift(
    index: Index, phrase: Hum, lists: Iterable[Places], quota: Quota, *, voted: bool = False
) -> Alignments:
    """The finalists among places, by a rough alignment, and by their order if they were `voted`."""
    aligner = Aligner(index, phrase, ROUGH)

    def best_of(places: Places, first: int) -> Alignments:
        found = _weighed(aligner, places.take(slice(first, first + BATCH)))[0]
        ranks = 1 + (first + np.arange(len(found.rows))) / TIED_VOTES
        return _best(
            index, found._replace(misfits=found.misfits * ranks ** (voted * VOTE_DOUBT)), quota
        )

    kept: list[Alignments] = []
    for places in lists:
        batches = spread(partial(best_of, places), range(0, len(places.rows), BATCH))
        kept += batches
        kept = kept if len(kept) == 1 else [_best(index, Alignments.join(kept), quota)]
    return kept[0]


def refine(index: Index, phrase: Hum, rough: Alignments) -> tuple[Alignments, Cues]:
    """Align finely about each rough path."""
    aligner = Aligner(index, phrase, FINE)
    fine, excerpts, passed = _weighed(aligner, rough.places)
    return fine, cues_of(aligner, fine, excerpts, passed)


def standings(groups: Ints, misfits: Floats) -> Ints:
    """How many entries of its own group fit better than each entry."""
    order = np.lexsort((misfits, groups))
    standing = np.empty_like(order)
    standing[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return standing


def _weighed(aligner: Aligner, places: Places) -> tuple[Alignments, Excerpts, Survey]:
    excerpts = aligner.excerpts(places)
    found = aligner.align(places, excerpts)
    passed = survey(excerpts, found.paths, found.keys, aligner.frames)
    return weigh(aligner, found, passed), excerpts, passed


def _best(index: Index, found: Alignments, quota: Quota) -> Alignments:
    places = (found.rows << 20) + (found.centres // SAME_PLACE_FRAMES).astype(int)
    order = np.argsort(found.misfits, kind="stable")
    order = order[np.sort(np.unique(places[order], return_index=True)[1])]
    standing = standings(index.groups(found.rows[order]), found.misfits[order])
    best = order[standing < quota.per_song][: quota.places], order[standing == 0][: quota.songs]
    return found.take(np.unique(np.concatenate(best)))
