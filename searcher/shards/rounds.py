"""One shard's part in a search: shortlist, sift, judge and follow leads, round by round."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from indexer.compute import Stopwatch
from indexer.index import Index, Scope
from schemas.melody import Ints
from searcher.query import Hum
from searcher.ranking import RIVALS, Findings, Quota, Tally, finds_of, follow_leads, sift
from searcher.shortlist import EFFORTS, Settings, Voters, everywhere, filled


class Request(NamedTuple):
    """What every shard is asked. The ids of songs are for benchmarks."""

    phrases: list[Hum]
    top: int
    settings: Settings
    without: frozenset[str] = frozenset()
    """Songs that are left out."""
    only: frozenset[str] | None = None
    """Songs, where all others are left out."""
    watched: frozenset[str] = frozenset()
    """Songs of which the findings say whether any was shortlisted."""


class Round(NamedTuple):
    findings: list[Findings]
    missing: tuple[str, ...] = ()
    """The shards that could not be reached."""


def search_shard(index: Index, request: Request, watch: Stopwatch) -> Iterator[Findings]:
    """Each round's findings, which take in those of the rounds before."""
    top, scope = max(request.top, 1 + RIVALS), _scope(index, request)
    tally, shortlisted = Tally(index, request.phrases, scope), False
    watched = set(_rows(index, request.watched).tolist())
    for rows in fill(tally, request.settings, top, watch):
        shortlisted |= bool(watched) and not watched.isdisjoint(rows.tolist())
        findings = Findings(finds_of(tally, top), scope.songs, shortlisted)
        watch.lap("answer")
        yield findings


def fill(tally: Tally, settings: Settings, songs: int, watch: Stopwatch) -> Iterator[Ints]:
    """Fill the tally with at least so many `songs`. After each round, yield the rows it aligned."""
    index, eligible, quota = tally.index, tally.scope.rows, Quota(settings.finalists, songs)
    if not tally.scope.songs:
        yield from [np.empty(0, np.int64)] * settings.round_count
    elif settings.exhaustive:
        rows = np.flatnonzero(eligible)
        for number, phrase in enumerate(tally.phrases):
            tally.judge(number, sift(index, phrase, everywhere(index, rows, len(phrase)), quota))
        follow_leads(tally, settings)
        watch.lap("sift")
        yield rows
    else:
        voters = Voters(index, tally.phrases, tally.scope)
        for attempt, breadth in enumerate(settings.rounds, start=1):
            last = attempt == len(settings.rounds)
            lists = voters.shortlists(breadth.fitted(len(tally.phrases), *tally.scope.frames))
            for number, phrase in enumerate(tally.phrases):
                places = filled(index, lists[number], eligible, songs=songs, hum_frames=len(phrase))
                watch.lap("shortlist")
                rough = sift(index, phrase, [places], quota if last else quota.early(), voted=True)
                watch.lap("sift")
                tally.judge(number, rough)
                watch.lap("rank")
            follow_leads(tally, settings if last else EFFORTS["fast"])
            watch.lap("rank")
            yield np.concatenate([places.rows for places in lists])


def _scope(index: Index, request: Request) -> Scope:
    if request.only is None and not request.without:
        return index.whole
    rows = index.whole.rows.copy()
    if request.only is not None:
        rows &= np.isin(np.arange(len(rows)), _rows(index, request.only))
    rows[_rows(index, request.without)] = False
    return index.scope(rows)


def _rows(index: Index, song_ids: frozenset[str]) -> Ints:
    numbers = (number for number in map(index.songs.number, song_ids) if number is not None)
    return np.concatenate([np.empty(0, np.int64), *map(index.rows, numbers)])
