"""The rows of the database, and melodies in their stored form. The SQL explains each column."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import DTypeLike

from indexer.index import Keys, keys_of
from schemas.melody import NOTE, Kind, Melody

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
        return cls(Kind(melody.kind).value, melody.notes.astype(NOTE).tobytes(), frames)

    def unpack(self) -> Melody:
        notes = _array(self.notes, NOTE)
        if self.kind == Kind.SCORE:
            return Melody.from_notes(notes)
        voiced, candidates = map(b"".join, zip(*self.frames, strict=True))
        ranked = _array(candidates, "<f4").reshape(len(voiced), -1)
        return Melody(Kind(self.kind), ranked, _array(voiced, bool), notes)


class PackedKeys(NamedTuple):
    shingles: bytes
    windows: bytes

    @classmethod
    def of(cls, melody: Melody) -> Self:
        keys = keys_of(melody)
        return cls(keys.shingles.astype("<i8").tobytes(), keys.windows.astype("<i8").tobytes())

    def unpack(self) -> Keys:
        return Keys(_array(self.shingles, "<i8"), _array(self.windows, "<i8"))


class NewMelody(NamedTuple):
    song_id: str
    source_id: int
    melody: PackedMelody
    keys: PackedKeys


def _array(data: bytes, dtype: DTypeLike) -> np.ndarray:
    """A writable copy, since a read-only array would make each kernel compile a second time."""
    return np.frombuffer(data, dtype).copy()
