"""Search a library for a hum. `observe` is the way of every search, stage by stage."""

import os
import threading
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from indexer.compute import Stopwatch, searching
from indexer.files import Source
from indexer.index import Index
from indexer.sound import RATE, track_pitch
from indexer.store import current_snapshot, open_newest
from schemas.limits import MAX_QUERY_S
from schemas.melody import Bools, Ints, semitones_to_hz
from schemas.search import Effort, Heard, SearchResult
from schemas.transcription import Tap
from searcher.query import Hearing, Hum, as_taps, cut_phrases, hear
from searcher.ranking import CLEAR, CONFIDENT, RIVALS, Quota, Tally, answer, follow_leads, sift
from searcher.shortlist import EFFORTS, Settings, Voters, eligible_rows, everywhere, filled
from searcher.transcription import corrected_track


class Observation(NamedTuple):
    """A search's answer, and what a benchmark wants to know of the way there."""

    result: SearchResult
    hearing: Hearing
    rows: Ints
    """Those that were aligned at all."""


@searching()
def observe(
    index: Index,
    query: Source | Hearing,
    *,
    top: int,
    settings: Settings,
    taps: Sequence[Tap] | Source | None = None,
    max_s: float = MAX_QUERY_S,
    eligible: Bools | None = None,
) -> Observation:
    """Rank the `top` songs among the `eligible` rows, which are all by default."""
    watch = Stopwatch()
    if not isinstance(query, Hearing):
        query = hear(query, watch, max_s=max_s, solo=taps is not None)
    track = query.track if taps is None else corrected_track(query.track, as_taps(taps))
    phrases = cut_phrases(Hum.from_track(track, backed=query.backed))
    tally = Tally(index, phrases, eligible_rows(index) if eligible is None else eligible)
    watch.lap("notes")

    rows = find_places(tally, settings, top, watch)
    matches = answer(tally, top)
    watch.lap("rank")
    confident = any(match.probability >= CONFIDENT for match in matches)
    heard: Heard = "backing" if query.backed else "solo"
    return Observation(
        SearchResult(query.name, confident, matches, watch.laps_ms, heard), query, rows
    )


def find_places(tally: Tally, settings: Settings, top: int, watch: Stopwatch) -> Ints:
    """Fill the tally from ever broader shortlists, until a song is clearly ahead."""
    index, eligible, rows = tally.index, tally.eligible, np.flatnonzero(tally.eligible)
    quota = Quota(settings.finalists, max(top, 1 + RIVALS))
    if not len(rows):
        return rows
    if settings.exhaustive:
        for number, phrase in enumerate(tally.phrases):
            tally.judge(number, sift(index, phrase, everywhere(index, rows, len(phrase)), quota))
        follow_leads(tally, settings)
        watch.lap("sift")
        return rows
    listed = []
    voters = [Voters(index, phrase.contour, eligible) for phrase in tally.phrases]
    for attempt, breadth in enumerate(settings.rounds, start=1):
        last = attempt == len(settings.rounds)
        for number, phrase in enumerate(tally.phrases):
            places = voters[number].shortlist(breadth.shared(len(voters)))
            places = filled(index, places, eligible, songs=quota.songs, hum_frames=len(phrase))
            listed.append(places.rows)
            watch.lap("shortlist")
            rough = sift(index, phrase, [places], quota if last else quota.early(), voted=True)
            watch.lap("sift")
            tally.judge(number, rough)
            watch.lap("rank")
        follow_leads(tally, settings if last else EFFORTS["fast"])
        watch.lap("rank")
        if not last and tally.rank().probabilities[0] >= CLEAR:
            break
    return np.concatenate(listed)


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
        observe(self.index, Hearing("", track), top=1, settings=EFFORTS["fast"])

    @property
    def index(self) -> Index:
        """The newest snapshot. For Hanauta's own use: it may change between releases."""
        with self._opening:
            if current_snapshot(self._library) != self._index.folder:
                self._index = open_newest(self._library)
            return self._index
