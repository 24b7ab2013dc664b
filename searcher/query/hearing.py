"""Hear a query as what it is: pitches, a voice alone, or a singer with backing."""

from typing import NamedTuple

import numpy as np

from indexer import vocal
from indexer.compute import Stopwatch
from indexer.files import Source, name_of
from indexer.sound import track_pitch
from schemas.melody import PitchTrack
from searcher.query.backing import has_backing
from searcher.query.read import SILENCE, as_track, decode_query, require_tune

MAX_BACKED_S = 120.0
"""Of a query with backing, only this much is listened to: enough for a minute of singing."""
MIN_SUNG = 0.4
"""A sung line with less than this share of the solo tracker's frames has lost a whistle or a
faint voice, and is not used."""


class Hearing(NamedTuple):
    name: str
    track: PitchTrack
    backed: bool = False


def hear(query: Source, watch: Stopwatch, *, max_s: float, solo: bool = False) -> Hearing:
    """A `NoTuneError` where there is too little to search for. `solo` rules out backing."""
    name, sound = name_of(query), decode_query(query, max_s=max_s)
    watch.lap("decode")
    if not isinstance(sound, PitchTrack) and np.ptp(sound) >= SILENCE:
        sound = track_pitch(sound)
    backed = False
    if not solo and isinstance(sound, PitchTrack) and has_backing(sound):
        line = vocal.extract_track(query, end_s=MAX_BACKED_S)
        if line.voiced.mean() > MIN_SUNG * sound.voiced.mean():
            sound, backed = line, True
    track = as_track(sound, name)
    require_tune(track, name)
    watch.lap("pitch")
    return Hearing(name, track, backed)
