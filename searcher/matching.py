"""From a pitch track to ranked songs: shortlist, sift by a rough alignment, rank by a fine one."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from indexer.index.columns import melody_frames
from indexer.index.reader import REMOVED, Index
from schemas.melody import FRAME_S, Ints, PitchTrack
from schemas.search import Match, Overlay
from searcher.alignment import BATCH, FINE, ROUGH, Alignments, align
from searcher.effort import Settings
from searcher.hum import Hum
from searcher.places import Places, everywhere
from searcher.shortlist import shortlist
from searcher.stopwatch import Stopwatch

PLACES_PER_MELODY = 3
"""Finalists of one melody, so that its many verses do not crowd out other songs."""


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
    hum = Hum.from_track(track)
    eligible = index.owners != REMOVED
    for song_id in without:
        eligible[index.rows(song_id)] = False
    if settings.exhaustive:
        rows = np.flatnonzero(eligible)
        places = _everywhere(index, hum, rows)
    else:
        places = [shortlist(index, hum.contour, settings, eligible)]
        rows = places[0].rows
    watch.lap("shortlist")
    rough = _sift(index, hum, places, settings.finalists)
    watch.lap("sift")
    fine = _refine(index, hum, rough)
    best = _leaders(index.owners[fine.rows], fine.misfits, each=1)[: max(top, 2)]
    matches = tuple(_describe(index, hum, fine, at) for at in best)
    confident = len(matches) > 1 and matches[0].score > 1.1 * matches[1].score
    watch.lap("rank")
    return Ranking(matches[:top], confident, watch.laps_ms, index, rows)


def match_song(index: Index, track: PitchTrack, song_id: str) -> Match:
    """The best place in one song, whatever the shortlist says."""
    hum = Hum.from_track(track)
    rough = _sift(index, hum, _everywhere(index, hum, index.rows(song_id)), 16)
    fine = _refine(index, hum, rough)
    return _describe(index, hum, fine, int(fine.misfits.argmin()))


def _everywhere(index: Index, hum: Hum, rows: Ints) -> Iterable[Places]:
    for some in np.array_split(rows, len(rows) // 1000 + 1):
        yield everywhere(some, index.columns["marks"].lengths(some), len(hum))


def _sift(index: Index, hum: Hum, lists: Iterable[Places], keep: int) -> Alignments:
    kept = []
    for places in lists:
        for first in range(0, max(len(places.rows), 1), BATCH):
            kept.append(align(index, hum, places.take(slice(first, first + BATCH)), ROUGH))
            found = Alignments(*map(np.concatenate, zip(*kept, strict=True)))
            kept = [found.take(_leaders(found.rows, found.misfits, each=PLACES_PER_MELODY)[:keep])]
    return kept[0]


def _refine(index: Index, hum: Hum, rough: Alignments) -> Alignments:
    keys = rough.keys[:, : rough.keys.shape[1] // 2].mean(axis=1)
    return align(index, hum, rough.places, FINE, keys)


def _leaders(groups: Ints, misfits: np.ndarray, *, each: int) -> Ints:
    """The best `each` entries of every group, best first."""
    order = np.lexsort((misfits, groups))
    standing = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    leaders = order[standing < each]
    return leaders[np.argsort(misfits[leaders], kind="stable")]


def _describe(index: Index, hum: Hum, found: Alignments, at: int) -> Match:
    row = found.rows[at]
    song = index.songs[index.owners[row]]
    marks = index.columns["marks"].row(row)
    path = np.clip(found.paths[at], 0, len(marks) - 1)
    times = melody_frames(index.columns["cuts"].row(row), path) * FRAME_S
    key = float(found.keys[at].mean())
    sung = (hum.clock(FINE.hop) + len(hum) / 2).astype(int)
    overlay = Overlay(
        int(np.searchsorted(index.rows(song.id), row)),
        times,
        np.where(hum.contour.resting[sung], np.nan, hum.contour.candidates[sung, 0] - key),
        index.columns["cents"].row(row)[path.astype(int)] / 100,
    )
    score = float(np.exp(-found.misfits[at]))
    return Match(
        song.id,
        song.title,
        song.artist,
        song.source,
        score,
        float(times[0]),
        float(times[-1]),
        key,
        float(found.tempos[at]),
        overlay,
    )
