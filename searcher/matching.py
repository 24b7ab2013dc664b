"""From a pitch track to ranked songs."""

from collections.abc import Collection
from dataclasses import dataclass
from time import perf_counter

import numpy as np

from indexer.contour import Contour, contour_of
from indexer.index.columns import melody_frames
from indexer.index.reader import REMOVED, Index
from indexer.notes import melody_from_track
from schemas.melody import FRAME_S, Ints, Kind, PitchTrack
from schemas.search import Match, Overlay
from searcher.alignment import FINE, ROUGH, Alignments, align, frame_centres, steady_places
from searcher.effort import Settings
from searcher.places import Places, tempo_grid
from searcher.shortlist import shortlist


@dataclass(frozen=True)
class Ranking:
    matches: tuple[Match, ...]
    confident: bool
    stage_ms: dict[str, float]
    shortlisted: set[str]


def everywhere(index: Index, hum: Contour, rows: Ints) -> Places:
    parts = []
    lengths = index.columns["marks"].lengths(rows)
    for tempo in tempo_grid(12):
        counts = np.maximum((lengths / tempo - len(hum) * 0.75) // 24, 0).astype(int) + 1
        steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        parts.append(
            Places(
                np.repeat(rows, counts),
                (len(hum) / 2 + 24 * steps) * tempo,
                np.full(len(steps), tempo),
            )
        )
    return Places.join(parts)


def _finish(index: Index, hum: Contour, places: Places, finalists: int) -> Alignments:
    kept = []
    for first in range(0, len(places.rows), 8000):
        rough = align(index, hum, places.take(slice(first, first + 8000)), ROUGH)
        best = np.argsort(rough.costs)[:finalists]
        kept.append(Alignments(*(values[best] for values in rough)))
    rough = Alignments(*map(np.concatenate, zip(*kept, strict=True)))
    best = np.argsort(rough.costs)[:finalists]
    return align(index, hum, steady_places(rough, hum, ROUGH.hop).take(best), FINE)


def _describe(index: Index, hum: Contour, found: Alignments, at: int) -> Match:
    row = found.rows[at]
    song = index.songs[index.owners[row]]
    marks = index.columns["marks"].row(row)
    path = np.clip(found.paths[at], 0, len(marks) - 1)
    times = melody_frames(index.columns["cuts"].row(row), path) * FRAME_S
    key = float(found.keys[at].mean())
    sung = frame_centres(hum, FINE.hop).astype(int)
    overlay = Overlay(
        int(np.searchsorted(index.rows(song.id), row)),
        times,
        np.where(hum.resting[sung], np.nan, hum.candidates[sung, 0] - key),
        index.columns["cents"].row(row)[path.astype(int)] / 100,
    )
    tempo = float(steady_places(found, hum, FINE.hop).tempos[at])
    score = float(np.exp(-found.costs[at]))
    return Match(
        song.id,
        song.title,
        song.artist,
        song.source,
        score,
        float(times[0]),
        float(times[-1]),
        key,
        tempo,
        overlay,
    )


def match(
    index: Index, track: PitchTrack, *, top: int, settings: Settings, without: Collection[str] = ()
) -> Ranking:
    started = perf_counter()
    hum = contour_of(melody_from_track(track, Kind.HUM))
    eligible = index.owners != REMOVED
    for song_id in without:
        eligible[index.rows(song_id)] = False
    if settings.exhaustive:
        places = everywhere(index, hum, np.flatnonzero(eligible))
    else:
        places = shortlist(index, hum, settings, eligible)
    listed = perf_counter()
    if len(places.rows) == 0:
        return Ranking((), False, {}, set())
    found = _finish(index, hum, places, settings.finalists)
    order = np.argsort(found.costs)
    firsts = np.sort(np.unique(index.owners[found.rows[order]], return_index=True)[1])
    matches = tuple(_describe(index, hum, found, at) for at in order[firsts[:top]])
    stage_ms = {"shortlist": 1e3 * (listed - started), "align": 1e3 * (perf_counter() - listed)}
    shortlisted = {index.songs[owner].id for owner in np.unique(index.owners[places.rows])}
    confident = len(matches) > 1 and matches[0].score > 1.1 * matches[1].score
    return Ranking(matches, confident, stage_ms, shortlisted)


def match_song(index: Index, track: PitchTrack, song_id: str) -> Match:
    hum = contour_of(melody_from_track(track, Kind.HUM))
    found = _finish(index, hum, everywhere(index, hum, index.rows(song_id)), 16)
    return _describe(index, hum, found, int(found.costs.argmin()))
