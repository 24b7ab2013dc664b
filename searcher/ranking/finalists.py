"""From a pitch track to ranked songs: shortlist, sift by a rough alignment, rank by a fine one."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from indexer.compute import Stopwatch, spread
from indexer.index import REMOVED, Index
from schemas.melody import Bools, Floats, Ints, PitchTrack
from schemas.search import Match
from searcher.alignment import FINE, ROUGH, Aligner, Alignments
from searcher.query import Hum
from searcher.ranking.answer import describe
from searcher.ranking.confidence import MIN_LEAD, RIVALS, lead
from searcher.shortlist import Places, Settings, everywhere, shortlist

PLACES_PER_SONG = 4
"""Finalists of one song, so that its many verses do not crowd out other songs."""
CLEAR_LEAD = 1.5 * MIN_LEAD
"""With such a lead in a shortlist, no broader one is made."""
BATCH = 400
"""Places that are aligned at a time, so that their passages stay in the processor's cache."""
GRID_ROWS = 100
"""Melodies whose every place is listed at a time, which bounds an exhaustive search's memory."""


@dataclass(frozen=True)
class Ranking:
    matches: tuple[Match, ...]
    confident: bool
    stage_ms: dict[str, float]
    index: Index
    rows: Ints
    """Those that were aligned at all."""

    @property
    def shortlisted(self) -> set[str]:
        return {self.index.songs[owner].id for owner in np.unique(self.index.owners[self.rows])}


def match(
    index: Index, track: PitchTrack, *, top: int, settings: Settings, without: Collection[str] = ()
) -> Ranking:
    """Rank the `top` songs, as if those with the ids in `without` were not in the library."""
    watch = Stopwatch()
    eligible = (index.owners != REMOVED) & (np.diff(index.columns["marks"].bounds) > 0)
    for song_id in without:
        eligible[index.rows(song_id)] = False
    rows: Ints = np.flatnonzero(eligible)
    if len(rows) == 0:
        return Ranking((), False, {}, index, rows)
    hum, songs = Hum.from_track(track), max(top, 1 + RIVALS)
    watch.lap("notes")

    sift = partial(_sift, index, hum, places=settings.finalists, songs=songs)
    if settings.exhaustive:
        rough = sift(_grids(index, hum, rows))
        watch.lap("sift")
    else:
        for breadth in settings.rounds:
            places = shortlist(index, hum.contour, breadth, eligible)
            watch.lap("shortlist")
            places = Places.join([places, _fill(index, hum, places.rows, eligible, songs)])
            rough, rows = sift([places]), places.rows
            watch.lap("sift")
            if _lead(index, hum, rough) > CLEAR_LEAD:
                break

    fine = _refine(index, hum, rough)
    matches = tuple(describe(index, hum, fine, at) for at in _best_of_songs(index, fine)[:top])
    confident = _lead(index, hum, fine) > MIN_LEAD
    watch.lap("rank")
    return Ranking(matches, confident, watch.laps_ms, index, rows)


def match_song(index: Index, track: PitchTrack, song_id: str) -> Match:
    """The best place in one song, whatever the shortlist says."""
    hum = Hum.from_track(track)
    grids = _grids(index, hum, index.rows(song_id))
    fine = _refine(index, hum, _sift(index, hum, grids, places=PLACES_PER_SONG, songs=1))
    return describe(index, hum, fine, int(fine.misfits.argmin()))


def _grids(index: Index, hum: Hum, rows: Ints) -> Iterator[Places]:
    for some in np.array_split(rows, len(rows) // GRID_ROWS + 1):
        yield everywhere(some, index.columns["marks"].lengths(some), len(hum))


def _fill(index: Index, hum: Hum, listed: Ints, eligible: Bools, songs: int) -> Places:
    """The openings of further songs, where too few got a vote to make up the answer."""
    owners = np.unique(index.owners[listed])
    spare = listed[:0]
    if len(owners) < songs:
        rows = np.flatnonzero(eligible)
        others, first = np.unique(index.owners[rows], return_index=True)
        spare = rows[first[~np.isin(others, owners)]][: songs - len(owners)]
    return Places(spare, np.full(len(spare), len(hum) / 2), np.ones(len(spare)))


def _sift(
    index: Index, hum: Hum, lists: Iterable[Places], *, places: int, songs: int
) -> Alignments:
    """The finalists: the best `places` by a rough alignment, and one each of the best `songs`."""
    aligner = Aligner(index, hum, ROUGH)

    def finalists(found: Alignments) -> Alignments:
        order = np.argsort(found.misfits, kind="stable")
        standing = _standing(index.owners[found.rows], found.misfits)[order]
        best = order[standing < PLACES_PER_SONG][:places], order[standing == 0][:songs]
        return found.take(np.union1d(*best))

    kept: list[Alignments] = []
    for listed in lists:
        batches = (listed.take(slice(i, i + BATCH)) for i in range(0, len(listed.rows), BATCH))
        found = spread(lambda batch: finalists(aligner.align(batch)), batches)
        kept = [finalists(Alignments.join([*kept, *found]))]
    return kept[0]


def _refine(index: Index, hum: Hum, rough: Alignments) -> Alignments:
    """Align finely about each rough path, starting in the key of its first half."""
    keys = rough.keys[:, : rough.keys.shape[1] // 2].mean(axis=1)
    return Aligner(index, hum, FINE).align(rough.places, keys)


def _best_of_songs(index: Index, found: Alignments) -> Ints:
    """Each song's best alignment, the best song first."""
    best = np.flatnonzero(_standing(index.owners[found.rows], found.misfits) == 0)
    return best[np.argsort(found.misfits[best], kind="stable")]


def _lead(index: Index, hum: Hum, found: Alignments) -> float:
    return lead(found.misfits[_best_of_songs(index, found)], len(hum.contour.onsets))


def _standing(groups: Ints, misfits: Floats) -> Ints:
    """How many entries of its own group fit better than each entry."""
    order = np.lexsort((misfits, groups))
    standing = np.empty_like(order)
    standing[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return standing
