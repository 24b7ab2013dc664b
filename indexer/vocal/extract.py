"""From a recording to its melody, by any of the methods."""

import os
from pathlib import Path

import numpy as np
from swift_f0 import SwiftF0

from indexer.audio import read_tags, stream_audio
from indexer.notes import melody_from_track
from indexer.source import Source
from indexer.vocal.methods import DEFAULT_METHOD
from schemas.limits import MAX_RECORDING_S
from schemas.melody import Kind, PitchTrack, hz_to_semitones
from schemas.song import Piece


def extract_track(source: Source, *, method: str = DEFAULT_METHOD) -> PitchTrack:
    """The ranked pitch candidates of a recording's singer, on one thread."""
    stream = SwiftF0(threads=1, spin=False).stream(80, 1100)
    blocks = stream_audio(source, rate=16000, max_s=MAX_RECORDING_S)
    parts = [*(stream.push(block.mean(axis=0), 16000) for block in blocks), stream.flush()]
    pitch = hz_to_semitones(np.concatenate([part.pitch_hz for part in parts]))
    confidence = np.concatenate([part.confidence for part in parts])
    return PitchTrack(0.016, pitch[:, None].astype(np.float32), confidence > 0.3)


def read_recording(path: str | os.PathLike[str], *, method: str = DEFAULT_METHOD) -> Piece:
    """A recording as a song, named by its tags or else by its file."""
    tags = read_tags(path)
    melody = melody_from_track(extract_track(path, method=method), Kind.RECORDING)
    return Piece(tags.title or Path(path).stem, tags.artist, (melody,), audio=os.fspath(path))
