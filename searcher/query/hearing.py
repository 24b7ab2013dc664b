"""Hear a query as what it is: pitches, a voice alone, or a singer with backing."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from indexer import vocal
from indexer.compute import Stopwatch
from indexer.files import Source, name_of
from schemas.limits import MIN_TUNE_S
from schemas.melody import PitchTrack
from searcher.query.backing import backing_odds
from searcher.query.read import decode_query, require_pitch, require_tune, tracked, tune_s

MAX_BACKED_S = 120.0
"""Of a query with backing, only this much is listened to: enough for a minute of singing."""
MIN_SUNG = 0.4
"""A sung line with less than this share of the solo tracker's frames has lost a whistle or a
faint voice, and is not used."""
SURE_ODDS = 2.0
"""Below these log odds of backing, it may be a noisy hum, and is first searched for as one."""


class Hearing(NamedTuple):
    name: str
    track: PitchTrack
    backed: bool = False


def hear(query: Source, watch: Stopwatch, *, max_s: float, solo: bool = False) -> Iterator[Hearing]:
    """The ways to hear a query, the cheapest first: seldom more than one. `solo` rules out backing.

    A `NoTuneError` where there is too little to search for.
    """
    name, sound = name_of(query), decode_query(query, max_s=max_s)
    watch.lap("decode")
    hearing = Hearing(name, tracked(sound, name))
    odds = -np.inf if solo else backing_odds(hearing.track)
    if tried := 0 < odds < SURE_ODDS and tune_s(hearing.track) >= MIN_TUNE_S:
        watch.lap("pitch")
        yield hearing
    if odds > 0:
        line = vocal.extract_track(query, end_s=MAX_BACKED_S)
        if line.voiced.mean() > MIN_SUNG * hearing.track.voiced.mean():
            hearing = Hearing(name, line, backed=True)
    watch.lap("pitch")
    if not tried or (hearing.backed and tune_s(hearing.track) >= MIN_TUNE_S):
        require_pitch(hearing.track, name)
        require_tune(hearing.track, name)
        yield hearing
