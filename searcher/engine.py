"""Search a library for a hum. `observe` is the way of every search, stage by stage."""

import os
import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from indexer.compute import Stopwatch, searching
from indexer.files import Source, name_of
from indexer.index import Index
from indexer.sound import RATE, track_pitch
from indexer.store import current_snapshot, open_newest
from schemas.limits import MAX_QUERY_S
from schemas.melody import Bools, Ints, PitchTrack, semitones_to_hz
from schemas.search import Effort, SearchResult
from schemas.transcription import Tap
from searcher.query import Hum, as_taps, as_track, decode_query, require_tune
from searcher.ranking import (
    CLEAR_LEAD,
    MIN_LEAD,
    RIVALS,
    best_of_songs,
    describe,
    lead_of,
    probabilities,
    refine,
    sift,
)
from searcher.shortlist import EFFORTS, Settings, Voters, eligible_rows, everywhere, filled
from searcher.transcription import corrected_track


class Observation(NamedTuple):
    """A search's answer, and what a benchmark wants to know of the way there."""

    result: SearchResult
    track: PitchTrack
    rows: Ints
    """Those that were aligned at all."""


@searching()
def observe(
    index: Index,
    query: Source | PitchTrack,
    *,
    top: int,
    settings: Settings,
    taps: Sequence[Tap] | Source | None = None,
    max_s: float = MAX_QUERY_S,
    eligible: Bools | None = None,
) -> Observation:
    """Rank the `top` songs among the `eligible` rows, which are all by default."""
    name, watch = "" if isinstance(query, PitchTrack) else name_of(query), Stopwatch()
    decoded = query if isinstance(query, PitchTrack) else decode_query(query, max_s=max_s)
    watch.lap("decode")
    track = as_track(decoded, name)
    require_tune(track, name)
    if taps is not None:
        track = corrected_track(track, as_taps(taps))
    watch.lap("pitch")
    eligible = eligible_rows(index) if eligible is None else eligible
    rows: Ints = np.flatnonzero(eligible)
    if len(rows) == 0:
        return Observation(SearchResult(name, False, (), watch.laps_ms), track, rows)
    hum, songs = Hum.from_track(track), max(top, 1 + RIVALS)
    watch.lap("notes")

    if settings.exhaustive:
        rough = sift(
            index, hum, everywhere(index, rows, len(hum)), places=settings.finalists, songs=songs
        )
        watch.lap("sift")
    else:
        voters = Voters(index, hum.contour, eligible)
        for breadth in settings.rounds:
            places = filled(
                index, voters.shortlist(breadth), eligible, songs=songs, hum_frames=len(hum)
            )
            watch.lap("shortlist")
            rough, rows = (
                sift(index, hum, [places], places=settings.finalists, songs=songs),
                places.rows,
            )
            watch.lap("sift")
            if lead_of(index, hum, rough) > CLEAR_LEAD:
                break

    fine = refine(index, hum, rough)
    best = best_of_songs(index, fine)
    chances = probabilities(fine.misfits[best], len(hum.contour.onsets)).tolist()
    matches = tuple(map(partial(describe, index, hum, fine), best[:top], chances))
    confident = lead_of(index, hum, fine) > MIN_LEAD
    watch.lap("rank")
    return Observation(SearchResult(name, confident, matches, watch.laps_ms), track, rows)


class Searcher:
    """Finds hums in the library in a folder, as it stands at each search.

    It only reads, and any number of threads may share it.
    """

    def __init__(self, library: str | os.PathLike[str]) -> None:
        self._library = Path(library)
        self._opening = threading.Lock()
        self._index = open_newest(self._library)

    def search(
        self,
        query: Source,
        *,
        top: int = 10,
        effort: Effort = "balanced",
        exhaustive: bool = False,
        taps: Sequence[Tap] | Source | None = None,
        max_s: float = MAX_QUERY_S,
    ) -> SearchResult:
        """Rank the `top` songs for a sound, MIDI or pitch file of at most `max_s` seconds.

        `exhaustive` aligns the query with every song, as a reference for the shortlist. `taps`,
        one for each note, correct the sung pitches. A query that cannot be used raises an
        `InputError`.
        """
        if top < 1 or effort not in EFFORTS:
            raise ValueError(f"top must be at least 1, and effort one of {', '.join(EFFORTS)}")
        settings = replace(EFFORTS[effort], exhaustive=exhaustive)
        return observe(self.index, query, top=top, settings=settings, taps=taps, max_s=max_s).result

    def warm(self) -> None:
        """Load the compiled code now, so that the first search is as quick as the rest."""
        scale_hz = semitones_to_hz(np.repeat([57, 59, 61, 62, 64, 66, 68, 69], RATE // 2))
        track = track_pitch(np.sin(2 * np.pi * np.cumsum(scale_hz) / RATE))
        observe(self.index, track, top=1, settings=EFFORTS["fast"])

    @property
    def index(self) -> Index:
        """The newest snapshot. For Hanauta's own use: it may change between releases."""
        with self._opening:
            if current_snapshot(self._library) != self._index.folder:
                self._index = open_newest(self._library)
            return self._index
