"""Read a hum that is given to a song as a further melody."""

from pathlib import Path

import numpy as np

from indexer.sound import RATE, melody_from_track, read_voice, track_pitch
from schemas.errors import LimitError, NoTuneError
from schemas.limits import MIN_TUNE_S
from schemas.melody import Kind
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
        track = track_pitch(read_voice(path, rate=RATE, max_s=MAX_HUM_S))
    except LimitError:
        return None
    if track.voiced.sum() * track.hop_s < MIN_TUNE_S:
        raise NoTuneError(path, f"under {MIN_TUNE_S:g} seconds of tune, too little to remember")
    assert track.loudness_db is not None
    quiet_db, loud_db = np.quantile(track.loudness_db, [0.05, 0.9])
    if loud_db - quiet_db < MIN_PAUSE_DB:
        return None
    return Piece(Path(path).stem, None, (melody_from_track(track, Kind.HUM),))
