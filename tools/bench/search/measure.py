"""Put queries to an index by the steps of a search, and note what became of each.

A query is read and tracked once, however many settings it is then matched under.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath

from indexer.compute import Stopwatch
from indexer.index import Index
from schemas.errors import InputError
from schemas.limits import MAX_QUERY_S
from schemas.melody import PitchTrack
from schemas.search import Match
from schemas.song import Song
from searcher.query import as_track, decode_query, require_tune
from searcher.ranking import Ranking, match, match_song
from searcher.shortlist import Settings
from tools.bench.search.outcome import DECODE, PITCH, TOP, Outcome
from tools.bench.search.queries import Query


@dataclass(frozen=True)
class Hum:
    """A query after the stages that no setting changes."""

    query: Query
    truth: frozenset[str]
    """The ids of the songs that count as right."""
    track: PitchTrack | InputError
    stage_ms: dict[str, float] = field(default_factory=dict)
    pyin_ms: float | None = None


def ids_by_file(songs: Iterable[Song]) -> dict[str, frozenset[str]]:
    """The songs of each file name, in lower case. A tune book has many."""
    ids: dict[str, set[str]] = {}
    for song in songs:
        ids.setdefault(PurePath(song.source).name.lower(), set()).add(song.id)
    return {name: frozenset(found) for name, found in ids.items()}


def hear(query: Query, truth: frozenset[str], *, yardstick: bool = False) -> Hum:
    watch = Stopwatch()
    try:
        decoded = decode_query(query.path, max_s=MAX_QUERY_S)
        watch.lap(DECODE)
        track = as_track(decoded, query.name)
        require_tune(track, query.name)
        watch.lap(PITCH)
    except InputError as error:
        return Hum(query, truth, error)
    if not yardstick or isinstance(decoded, PitchTrack):
        return Hum(query, truth, track, watch.laps_ms)
    from tools.bench.search.yardstick import time_pyin  # librosa takes seconds to import.

    return Hum(query, truth, track, watch.laps_ms, time_pyin(decoded))


@dataclass(frozen=True)
class Trial:
    """One setting, tried on one index."""

    index: Index
    name: str
    settings: Settings
    leave_out: bool = False
    """Search each hum a second time, without its song."""
    drawings: Path | None = None
    """The folder for a picture of each miss."""

    def judge(self, hum: Hum) -> Outcome:
        """Search for a hum. One that cannot be searched for is a miss like any other."""
        outcome = Outcome(self.name, hum.query.name, hum.query.song)
        if isinstance(hum.track, InputError):
            return replace(outcome, lost_at="query", error=hum.track.cause)
        ranking = match(self.index, hum.track, top=TOP, settings=self.settings)
        outcome = replace(
            outcome,
            shortlisted=not hum.truth.isdisjoint(ranking.shortlisted),
            confident=ranking.confident,
            confident_when_absent=self._confident_when_absent(hum.track, hum.truth),
            pyin_ms=hum.pyin_ms,
            stage_ms=hum.stage_ms | ranking.stage_ms,
        )
        return self._place(outcome, hum.track, hum.truth, ranking)

    def _confident_when_absent(self, track: PitchTrack, truth: frozenset[str]) -> bool | None:
        if not self.leave_out:
            return None
        return match(self.index, track, top=TOP, settings=self.settings, without=truth).confident

    def _place(
        self, outcome: Outcome, track: PitchTrack, truth: frozenset[str], ranking: Ranking
    ) -> Outcome:
        """Add where the right song came, and what came first."""
        winner = next(iter(ranking.matches), None)
        if winner:
            name = PurePath(winner.source).name
            outcome = replace(outcome, winner=name, winner_score=winner.score)
        if not truth:
            return replace(outcome, lost_at="library")
        rank = next((n for n, m in enumerate(ranking.matches, start=1) if m.id in truth), None)
        right = ranking.matches[rank - 1] if rank else self._align(track, truth)
        outcome = replace(outcome, rank=rank, song_score=right.score)
        if rank == 1:
            return outcome
        if self.drawings and winner:
            _draw(self.drawings, outcome, right, winner)
        return replace(outcome, lost_at="alignment" if outcome.shortlisted else "shortlist")

    def _align(self, track: PitchTrack, song_ids: frozenset[str]) -> Match:
        matches = (match_song(self.index, track, song_id) for song_id in sorted(song_ids))
        return max(matches, key=lambda found: found.score)


def _draw(folder: Path, outcome: Outcome, right: Match, winner: Match) -> None:
    from tools.bench.search.miss_plot import draw_miss

    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{outcome.query.translate(str.maketrans('/:', '__')).lstrip('._')}.png"
    draw_miss(path, right, winner, title=outcome.query)
