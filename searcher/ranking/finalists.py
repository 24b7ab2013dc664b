"""From places to ranked songs: sift by a rough alignment, and rank by a fine one."""

from collections.abc import Iterable

import numpy as np

from indexer.compute import spread
from indexer.index import Index
from schemas.melody import Floats, Ints
from searcher.alignment import FINE, ROUGH, Aligner, Alignments
from searcher.query import Hum
from searcher.ranking.confidence import lead
from searcher.ranking.evidence import weigh
from searcher.shortlist import Places

PLACES_PER_SONG = 4
"""Finalists of one song, so that its many verses do not crowd out other songs."""
BATCH = 400
"""Places that are aligned at a time, so that their passages stay in the processor's cache."""


def sift(index: Index, hum: Hum, lists: Iterable[Places], *, places: int, songs: int) -> Alignments:
    """The finalists: the best `places` by a rough alignment, and one each of the best `songs`."""
    aligner = Aligner(index, hum, ROUGH)

    def finalists(found: Alignments) -> Alignments:
        order = np.argsort(found.misfits, kind="stable")
        standing = _standing(index.groups[index.owners[found.rows]], found.misfits)[order]
        best = order[standing < PLACES_PER_SONG][:places], order[standing == 0][:songs]
        return found.take(np.union1d(*best))

    kept: list[Alignments] = []
    for listed in lists:
        batches = (listed.take(slice(i, i + BATCH)) for i in range(0, len(listed.rows), BATCH))
        found = spread(lambda batch: finalists(weigh(aligner, aligner.align(batch))), batches)
        kept = [finalists(Alignments.join([*kept, *found]))]
    return kept[0]


def refine(index: Index, hum: Hum, rough: Alignments) -> Alignments:
    """Align finely about each rough path, starting in the key of its first half."""
    keys = rough.keys[:, : rough.keys.shape[1] // 2].mean(axis=1)
    aligner = Aligner(index, hum, FINE)
    return weigh(aligner, aligner.align(rough.places, keys))


def best_of_songs(index: Index, found: Alignments) -> Ints:
    """Each song's best alignment, the best song first."""
    best = np.flatnonzero(_standing(index.groups[index.owners[found.rows]], found.misfits) == 0)
    return best[np.argsort(found.misfits[best], kind="stable")]


def lead_of(index: Index, hum: Hum, found: Alignments) -> float:
    return lead(found.misfits[best_of_songs(index, found)], len(hum.contour.onsets))


def _standing(groups: Ints, misfits: Floats) -> Ints:
    """How many entries of its own group fit better than each entry."""
    order = np.lexsort((misfits, groups))
    standing = np.empty_like(order)
    standing[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return standing
