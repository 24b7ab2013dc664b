"""Search a library for a hum."""

import os
import threading
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from indexer.compute import Stopwatch, searching
from indexer.files import Source, name_of
from indexer.index import Index
from indexer.sound import RATE, track_pitch
from indexer.store import current_snapshot, open_newest
from schemas.limits import MAX_QUERY_S
from schemas.melody import semitones_to_hz
from schemas.search import Effort, SearchResult
from schemas.transcription import Tap
from searcher.query import as_taps, as_track, decode_query, require_tune
from searcher.ranking import match
from searcher.shortlist import EFFORTS
from searcher.transcription import corrected_track


class Searcher:
    """Finds hums in the library in a folder, as it stands at each search.

    It only reads, and any number of threads may share it.
    """

    def __init__(self, library: str | os.PathLike[str]) -> None:
        self._library = Path(library)
        self._opening = threading.Lock()
        self._index = open_newest(self._library)

    @searching()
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
        """Rank the `top` songs for a sound, MIDI or `.pv` file of at most `max_s` seconds.

        `exhaustive` aligns the query with every song, as a reference for the shortlist. `taps`,
        one for each note, correct the sung pitches. A query that cannot be used raises an
        `InputError`.
        """
        if top < 1 or effort not in EFFORTS:
            raise ValueError(f"top must be at least 1, and effort one of {', '.join(EFFORTS)}")
        index, name, watch = self.index, name_of(query), Stopwatch()
        decoded = decode_query(query, max_s=max_s)
        watch.lap("decode")
        track = as_track(decoded, name)
        require_tune(track, name)
        if taps is not None:
            track = corrected_track(track, as_taps(taps))
        watch.lap("pitch")
        settings = replace(EFFORTS[effort], exhaustive=exhaustive)
        ranking = match(index, track, top=top, settings=settings)
        stage_ms = watch.laps_ms | ranking.stage_ms
        return SearchResult(name, ranking.confident, ranking.matches, stage_ms)

    def warm(self) -> None:
        """Load the compiled code now, so that the first search is as quick as the rest."""
        scale_hz = semitones_to_hz(np.repeat([57, 59, 61, 62, 64, 66, 68, 69], RATE // 2))
        track = track_pitch(np.sin(2 * np.pi * np.cumsum(scale_hz) / RATE))
        match(self.index, track, top=1, settings=EFFORTS["fast"])

    @property
    def index(self) -> Index:
        """The newest snapshot. For Hanauta's own use: it may change between releases."""
        with self._opening:
            if current_snapshot(self._library) != self._index.folder:
                self._index = open_newest(self._library)
            return self._index
