"""From a recording to its melody, by any of the methods, on one thread and in blocks."""

import os
from collections.abc import Iterable, Iterator

import numpy as np
from threadpoolctl import threadpool_limits

from indexer.files import Source
from indexer.sound import melody_from_track, stream_audio, tagged_piece
from indexer.vocal import fusion, kosugi, tsunoo
from indexer.vocal.blocks import overlapping
from indexer.vocal.methods import DEFAULT_METHOD
from indexer.vocal.salience import Extractor
from schemas.errors import InputError
from schemas.limits import MAX_RECORDING_S
from schemas.melody import Floats, Kind, PitchTrack, semitones_to_hz
from schemas.song import Piece

EXTRACTORS = {
    "fusion": fusion.EXTRACTOR,
    "tsunoo": tsunoo.STEREO,
    "tsunoo-mono": tsunoo.MONO,
    "kosugi": kosugi.extractor(),
    "kosugi-1": kosugi.extractor(count=1),
    "kosugi-5": kosugi.extractor(ratio=0),
}

SOUND_BLOCK_S, SOUND_MARGIN_S = 15.0, 0.8
"""Short enough to stay in the cache. The margin covers the windows and filters of a salience."""
SALIENCE_BLOCK_S, SALIENCE_MARGIN_S = 300.0, 30.0
"""Most songs are decided in one piece. The margin covers the singer's register and phrases."""
MAX_SAMPLE = 2.0**31
"""Floats scaled as integers reach this. Beyond it lies damage, whose square would overflow."""


def read_recording(path: str | os.PathLike[str], *, method: str = DEFAULT_METHOD) -> Piece:
    """A recording as a song, named by its tags or else by its file."""
    melody = melody_from_track(extract_track(path, method=method), Kind.RECORDING)
    return tagged_piece(path, melody)


def extract_track(
    source: Source, *, method: str = DEFAULT_METHOD, end_s: float | None = None
) -> PitchTrack:
    """The ranked pitch candidates of a recording's singer, at the method's own hop."""
    if method not in EXTRACTORS:
        raise InputError(method, f"not a method; choose from {', '.join(EXTRACTORS)}")
    return follow(stream_salience(source, EXTRACTORS[method], end_s), EXTRACTORS[method])


def stream_salience(
    source: Source, extractor: Extractor, end_s: float | None = None
) -> Iterator[Floats]:
    """A recording's salience, in consecutive blocks of (frames, pitches)."""
    sound = stream_audio(source, rate=extractor.rate, max_s=MAX_RECORDING_S, end_s=end_s)
    for samples, core in overlapping(
        (block.T.clip(-MAX_SAMPLE, MAX_SAMPLE) for block in sound),
        size=round(SOUND_BLOCK_S / extractor.hop_s),
        margin=round(SOUND_MARGIN_S / extractor.hop_s),
        step=extractor.hop,
    ):
        yield extractor.measure(samples)[core]


def follow(saliences: Iterable[Floats], extractor: Extractor) -> PitchTrack:
    """The track through consecutive blocks of salience."""
    candidates, voiced = [], []
    with threadpool_limits(1):
        for salience, core in overlapping(
            saliences,
            size=round(SALIENCE_BLOCK_S / extractor.hop_s),
            margin=round(SALIENCE_MARGIN_S / extractor.hop_s),
        ):
            pitches, sung = extractor.decide(salience)
            candidates.append(pitches[core].astype(np.float32))
            voiced.append(sung[core])
    return PitchTrack(extractor.hop_s, np.concatenate(candidates), np.concatenate(voiced))


def signed_hz(track: PitchTrack) -> Floats:
    """The first candidate as mir_eval reads it: negative if unvoiced, and 0 if there is none."""
    freq_hz = semitones_to_hz(track.candidates[:, 0])
    return np.nan_to_num(np.where(track.voiced, freq_hz, -freq_hz))
