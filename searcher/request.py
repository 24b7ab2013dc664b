"""What every shard is asked, and that question as one shard's index sees it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol, Self

import numpy as np

from indexer.compute import Stopwatch
from indexer.index import Index, Scope
from schemas.melody import Floats
from searcher.answer import ShardHits
from searcher.params import SearchParams
from searcher.query import Hum
from searcher.ranking import RIVALS
from searcher.shortlist import Shortlister

Evidence = Callable[[Index], Floats]
"""Something that is known of the song beside the hum. For each song of an index it gives a
log-likelihood ratio, which is added to the hum's; minus infinity rules a song out. A cluster
pickles it."""


class Request(NamedTuple):
    phrases: list[Hum]
    top: int
    params: SearchParams
    evidence: tuple[Evidence, ...] = ()


class RoundHits(NamedTuple):
    hits: list[ShardHits]
    missing: tuple[str, ...] = ()
    """The shards that could not be reached."""


class Shards(Protocol):
    def start(self, request: Request, watch: Stopwatch) -> Callable[[int], RoundHits]:
        """A function that runs the round of a given number, to be called for each in turn."""


@dataclass(frozen=True, eq=False)
class ShardQuery:
    index: Index
    phrases: list[Hum]
    params: SearchParams
    scope: Scope
    song_log_odds: Floats | None
    """The sum of the request's evidence, if it has any."""
    songs_wanted: int
    """Those of the answer, and the rivals that its probabilities need."""
    shortlister: Shortlister

    @classmethod
    def of(cls, index: Index, request: Request) -> Self:
        phrases, top, params, evidence = request
        scope, log_odds = index.whole, None
        if evidence and scope.songs:
            log_odds = np.sum([weigh(index) for weigh in evidence], axis=0)
            scope = index.scope(scope.rows & np.isfinite(log_odds)[index.owners])
        shortlister = Shortlister(index, phrases, scope, params)
        return cls(index, phrases, params, scope, log_odds, max(top, 1 + RIVALS), shortlister)
