"""Put queries to an index by the path that every search takes, and note what became of each."""

from dataclasses import dataclass, replace
from pathlib import Path, PurePath

from indexer.index import Index
from schemas.errors import InputError
from schemas.melody import Bools
from schemas.search import Match
from searcher.engine import Observation, observe
from searcher.shortlist import Settings, eligible_rows
from tools.bench.search.outcome import TOP, Outcome
from tools.bench.search.queries import Query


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

    def judge(self, query: Query, truth: frozenset[str]) -> Outcome:
        """Search for the songs with the ids in `truth`. A query that fails is a miss."""
        outcome = Outcome(self.name, query.name, query.song)
        try:
            seen = observe(self.index, query.path, top=TOP, settings=self.settings)
        except InputError as error:
            return replace(outcome, lost_at="query", error=error.cause)
        others = eligible_rows(self.index, without=truth)
        outcome = replace(
            outcome,
            shortlisted=not others[seen.rows].all(),
            confident=seen.result.confident,
            probability=_probability(seen),
            stage_ms=seen.result.stage_ms,
        )
        if self.leave_out:
            again = observe(
                self.index, seen.hearing, top=TOP, settings=self.settings, eligible=others
            )
            outcome = replace(
                outcome,
                confident_when_absent=again.result.confident,
                probability_when_absent=_probability(again),
            )
        return self._place(outcome, seen, truth, others)

    def _place(
        self, outcome: Outcome, seen: Observation, truth: frozenset[str], others: Bools
    ) -> Outcome:
        """Add where the right song came, and what came first."""
        matches = seen.result.matches
        if matches:
            name = PurePath(matches[0].source).name
            outcome = replace(outcome, winner=name, winner_score=matches[0].score)
        own = eligible_rows(self.index) & ~others
        if not own.any():
            return replace(outcome, lost_at="library")
        rank = next((n for n, m in enumerate(matches, start=1) if m.id in truth), None)
        right = matches[rank - 1] if rank else self._alone(seen, own)
        outcome = replace(outcome, rank=rank, song_score=right.score)
        if rank == 1:
            return outcome
        if self.drawings and matches:
            _draw(self.drawings, outcome, right, matches[0])
        return replace(outcome, lost_at="alignment" if outcome.shortlisted else "shortlist")

    def _alone(self, seen: Observation, rows: Bools) -> Match:
        """The best place in some rows, whatever the shortlist says."""
        settings = replace(self.settings, exhaustive=True)
        return observe(
            self.index, seen.hearing, top=1, settings=settings, eligible=rows
        ).result.matches[0]


def _probability(seen: Observation) -> float | None:
    return next((match.probability for match in seen.result.matches), None)


def _draw(folder: Path, outcome: Outcome, right: Match, winner: Match) -> None:
    from tools.bench.search.miss_plot import draw_miss

    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{outcome.query.translate(str.maketrans('/:', '__')).lstrip('._')}.png"
    draw_miss(path, right, winner, title=outcome.query)
