"""Put queries to a library by the path that every search takes, and note what became of each."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePath

from schemas.errors import InputError
from schemas.search import Match
from searcher.engine import Observation, Searcher
from searcher.shortlist import Settings
from tools.bench.search.outcome import TOP, Outcome
from tools.bench.search.queries import Query
from tools.bench.search.truth import is_among


@dataclass(frozen=True)
class Trial:
    """One setting, tried with one searcher."""

    searcher: Searcher
    name: str
    settings: Settings
    leave_out: bool = False
    """Search each hum a second time, without its song."""
    drawings: Path | None = None
    """The folder for a picture of each miss."""

    def judge(self, query: Query, truth: frozenset[str]) -> Outcome:
        """Search for the songs with the ids in `truth`. A query that fails is a miss."""
        outcome = Outcome(self.name, query.name, query.song)
        observe = partial(self.searcher.observe, top=TOP, settings=self.settings)
        try:
            seen = observe(query.path, watched=truth)
        except InputError as error:
            return replace(outcome, lost_at="query", error=error.cause)
        outcome = replace(
            outcome,
            shortlisted=seen.shortlisted,
            confident=seen.result.confident,
            probability=_probability(seen),
            stage_ms=seen.result.stage_ms,
        )
        if self.leave_out:
            again = observe(seen.hearing, without=truth)
            outcome = replace(
                outcome,
                confident_when_absent=again.result.confident,
                probability_when_absent=_probability(again),
            )
        return self._place(outcome, seen, truth)

    def _place(self, outcome: Outcome, seen: Observation, truth: frozenset[str]) -> Outcome:
        """Add where the right song came, and what came first."""
        matches = seen.result.matches
        if matches:
            name = PurePath(matches[0].source).name
            outcome = replace(outcome, winner=name, winner_score=matches[0].score)
        rank = next((n for n, m in enumerate(matches, start=1) if is_among(m, truth)), None)
        right = matches[rank - 1] if rank else self._alone(seen, truth)
        if right is None:
            return replace(outcome, lost_at="library")
        outcome = replace(outcome, rank=rank, song_score=right.score)
        if rank == 1:
            return outcome
        if self.drawings and matches:
            _draw(self.drawings, outcome, right, matches[0])
        return replace(outcome, lost_at="alignment" if outcome.shortlisted else "shortlist")

    def _alone(self, seen: Observation, songs: frozenset[str]) -> Match | None:
        """The best place in some songs, whatever the shortlist says."""
        settings = replace(self.settings, exhaustive=True)
        alone = self.searcher.observe(seen.hearing, top=1, settings=settings, only=songs)
        return next(iter(alone.result.matches), None)


def _probability(seen: Observation) -> float | None:
    return next((match.probability for match in seen.result.matches), None)


def _draw(folder: Path, outcome: Outcome, right: Match, winner: Match) -> None:
    from tools.bench.search.miss_plot import draw_miss

    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{outcome.query.translate(str.maketrans('/:', '__')).lstrip('._')}.png"
    draw_miss(path, right, winner, title=outcome.query)
