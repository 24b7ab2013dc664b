"""Search libraries for a hum. `observe` is the way of every search, stage by stage."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from indexer.compute import Stopwatch, keep_freed_memory, searching
from indexer.files import Source
from indexer.sound import RATE, track_pitch
from indexer.store import Collection, Folder, folders_of
from schemas.limits import MAX_QUERY_S
from schemas.melody import semitones_to_hz
from schemas.search import Effort, Heard, SearchResult
from schemas.transcription import Tap
from searcher import query as queries, shards, transcription
from searcher.query import Hearing, Hum, cut_phrases, hear
from searcher.ranking import CLEAR, CONFIDENT, merge
from searcher.shards import LocalShards, Request
from searcher.shortlist import BRIEFEST, EFFORTS, Settings


class Observation(NamedTuple):
    """A search's answer, and what a benchmark wants to know of the way there."""

    result: SearchResult
    hearing: Hearing
    shortlisted: bool
    """Whether any of the `watched` songs was aligned at all."""


class Searcher:
    """Finds hums in the library in a folder, or in several as one, as they stand at each search.

    It only reads, and any number of threads may share it. With `scheduler`, the address of a Dask
    cluster, the libraries or their shards are searched on its workers, until `close`.
    """

    def __init__(self, library: Folder | Iterable[Folder], *, scheduler: str | None = None) -> None:
        keep_freed_memory()
        folders = folders_of(library)
        self._local, self._remote = LocalShards(folders), None
        if scheduler is None:
            self._local.newest()
        else:
            self._remote = shards.RemoteShards([one.absolute() for one in folders], scheduler)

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
        return self.observe(query, top=top, settings=settings, taps=taps, max_s=max_s).result

    @searching()
    def observe(
        self,
        query: Source | Hearing,
        *,
        top: int,
        settings: Settings,
        taps: Sequence[Tap] | Source | None = None,
        max_s: float = MAX_QUERY_S,
        **songs: frozenset[str],
    ) -> Observation:
        """For Hanauta's own use: it may change between releases. `songs` are as in `Request`."""
        watch, seen = Stopwatch(), []
        solo = taps is not None
        ways = [query] if isinstance(query, Hearing) else hear(query, watch, max_s=max_s, solo=solo)
        for hearing in ways:
            request = Request(_phrases(hearing, taps), top, settings, **songs)
            watch.lap("notes")
            seen.append(self._find(hearing, request, watch))
            if seen[-1].result.confident:
                break
        return max(reversed(seen), key=lambda one: [m.probability for m in one.result.matches[:1]])

    def _find(self, hearing: Hearing, request: Request, watch: Stopwatch) -> Observation:
        """All shards go on to a broader round only while no song of any is clearly ahead."""
        for latest in (self._remote or self._local).search(request, watch):
            matches = merge(latest.findings, len(request.phrases), request.top)
            watch.lap("answer")
            if matches and matches[0].probability >= CLEAR:
                break
        confident = any(match.probability >= CONFIDENT for match in matches)
        heard: Heard = "backing" if hearing.backed else "solo"
        findings, missing = latest
        result = SearchResult(hearing.name, confident, matches, watch.laps_ms, heard, missing)
        return Observation(result, hearing, any(found.shortlisted for found in findings))

    def warm(self) -> None:
        """Load the compiled code now, so that the first search is as quick as the rest."""
        scale_hz = semitones_to_hz(np.repeat([57, 59, 61, 62, 64, 66, 68, 69], RATE // 2))
        track = track_pitch(np.sin(2 * np.pi * np.cumsum(scale_hz) / RATE))
        self.observe(Hearing("", track), top=1, settings=BRIEFEST)

    def close(self) -> None:
        """Leave the cluster, if there is one."""
        if self._remote is not None:
            self._remote.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def collection(self) -> Collection:
        """The newest snapshots. For Hanauta's own use: it may change between releases."""
        return self._local.newest()


def _phrases(hearing: Hearing, taps: Sequence[Tap] | Source | None) -> list[Hum]:
    track = hearing.track
    if taps is not None:  # These two are named late, so that a plain search does not load them.
        track = transcription.corrected_track(track, queries.as_taps(taps))
    return cut_phrases(Hum.from_track(track, backed=hearing.backed))
