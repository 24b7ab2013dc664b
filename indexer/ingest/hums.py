"""Read a hum that is given to a song as a further melody."""

import numpy as np

from indexer.files import Source, Upload, name_of
from indexer.sound import RATE, melody_from_track, read_voice, track_pitch
from schemas.errors import LimitError, NoTuneError
from schemas.limits import MAX_QUERY_S, MIN_TUNE_S
from schemas.melody import Kind, PitchTrack
from schemas.song import Piece

MAX_HUM_S = 60.0
"""People hum a phrase or two. Anything longer is a performance."""

MIN_PAUSE_DB = 25.0
"""How far the quietest twentieth of a solo voice lies below its loud frames, for it must breathe.

Most real hums have 35 to 55 dB. Under a backing, which fills the pauses, it is about 15.
"""


def read_hum(path: str) -> Piece | None:
    """A short solo voice, tracked as a query would be; None for any other sound."""
    try:
        track = _track(path, MAX_HUM_S)
    except LimitError:
        return None
    assert track.loudness_db is not None
    quiet_db, loud_db = np.quantile(track.loudness_db, [0.05, 0.9])
    return _piece(track) if loud_db - quiet_db >= MIN_PAUSE_DB else None


def read_taught(hum: Upload) -> Piece:
    """A sound that was hummed as a query, and so is a solo voice however noisy the room."""
    return _piece(_track(hum, MAX_QUERY_S))


def _track(source: Source, max_s: float) -> PitchTrack:
    track = track_pitch(read_voice(source, rate=RATE, max_s=max_s))
    if track.voiced.sum() * track.hop_s < MIN_TUNE_S:
        cause = f"under {MIN_TUNE_S:g} seconds of tune, too little to remember"
        raise NoTuneError(name_of(source), cause)
    return track


def _piece(track: PitchTrack) -> Piece:
    return Piece("hum", None, (melody_from_track(track, Kind.HUM),))
