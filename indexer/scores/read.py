"""From a file of written music, in any of the formats, to its pieces."""

import os
from pathlib import PurePath

from indexer.scores.midi import is_midi, read_midi
from indexer.scores.score import Score
from indexer.scores.tune import find_tunes
from indexer.source import Source, name_of, open_source, read_bytes
from schemas.errors import InputError, too_long
from schemas.limits import MAX_RECORDING_BYTES, MAX_SCORE_BYTES, MAX_SCORE_S
from schemas.melody import Melody
from schemas.song import Piece

SCORE_SUFFIXES = frozenset({".mid", ".midi", ".kar", ".rmi", ".smf"})
HEAD_BYTES = 4096


def is_score(path: str | os.PathLike[str]) -> bool:
    """Whether `read_score` is the reader for a file, be the file sound or damaged."""
    if PurePath(path).suffix.lower() in SCORE_SUFFIXES:
        return True
    try:
        with open_source(path, max_bytes=MAX_RECORDING_BYTES) as file:
            return is_midi(file.read(HEAD_BYTES))
    except InputError:
        return False


def read_score(source: Source) -> list[Piece]:
    """The pieces in a file: one, or those of a tune book."""
    name = name_of(source)
    return [_piece(read_midi(read_bytes(source, max_bytes=MAX_SCORE_BYTES), name), name)]


def _piece(score: Score, name: str) -> Piece:
    lines = find_tunes(score)
    if not lines:
        raise InputError(name, "the file holds no pitched notes")
    if any(line["onset_s"][-1] + line["duration_s"][-1] > MAX_SCORE_S for line in lines):
        raise too_long(name, MAX_SCORE_S)
    melodies = tuple(map(Melody.from_notes, lines))
    return Piece(score.title or PurePath(name).stem, score.artist, melodies, score.audio)
