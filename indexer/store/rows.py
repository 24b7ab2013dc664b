"""The rows of the database, and melodies in their stored form. The SQL explains each column."""

import json
import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import DTypeLike

from indexer.index import pack_notes, unpack_notes
from schemas.melody import Kind, Melody
from schemas.song import Lyric

FRAMES_PER_PART = 192
"""With five candidates each, just under the 4 kB that DuckDB stores inside a row."""


class SourceRow(NamedTuple):
    id: int
    path: str
    size: int | None
    modified_ns: int | None
    digest: str
    method: str | None
    attached_to: str | None
    extraction: int | None = None
    due: bool | None = None
    depth: int | None = None
    volume: str | None = None
    cuts: str | None = None
    companions: str | None = None


class SongRow(NamedTuple):
    id: str
    source_id: int
    piece: int
    title: str
    artist: str | None
    duration_s: float
    audio: str | None
    given_title: str | None = None
    given_artist: str | None = None
    album: str | None = None
    track: int | None = None
    year: int | None = None
    audio_start_s: float | None = None
    cover: str | None = None
    guessed: str | None = None


class SidecarRow(NamedTuple):
    source_id: int
    stamp: str
    cover: str | None
    lyrics: str | None


class PackedMelody(NamedTuple):
    kind: str
    notes: bytes
    frames: tuple[tuple[bytes, bytes], ...]
    """The `voiced` and `candidates` of each part. A score has none."""

    @classmethod
    def of(cls, melody: Melody) -> Self:
        voiced, candidates = melody.voiced.astype(bool), melody.candidates.astype("<f4")
        starts = () if melody.kind == Kind.SCORE else range(0, len(voiced), FRAMES_PER_PART)
        parts = (slice(start, start + FRAMES_PER_PART) for start in starts)
        frames = tuple((voiced[part].tobytes(), candidates[part].tobytes()) for part in parts)
        return cls(Kind(melody.kind).value, pack_notes(melody.notes), frames)

    def unpack(self) -> Melody:
        notes = unpack_notes(self.notes)
        if self.kind == Kind.SCORE:
            return Melody.from_notes(notes)
        voiced, candidates = map(b"".join, zip(*self.frames, strict=True))
        ranked = _array(candidates, "<f4").reshape(len(voiced), -1)
        return Melody(Kind(self.kind), ranked, _array(voiced, bool), notes)


class NewMelody(NamedTuple):
    song_id: str
    source_id: int
    melody: PackedMelody


def pack_lyrics(lyrics: Sequence[Lyric]) -> str | None:
    lines = [
        (round(time_s, 3) if time_s is not None and math.isfinite(time_s) else None, text)
        for time_s, text in lyrics
    ]
    return json.dumps(lines, separators=(",", ":")) if lines else None


def _array(data: bytes, dtype: DTypeLike) -> np.ndarray:
    """A writable copy, since a read-only array would make each kernel compile a second time."""
    return np.frombuffer(data, dtype).copy()
