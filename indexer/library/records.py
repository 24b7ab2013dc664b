"""The rows of the database, and melodies in their stored form. The SQL explains each column."""

from typing import NamedTuple, Self

import numpy as np

from indexer.index.keys import Keys, keys_of
from schemas.melody import NOTE, Kind, Melody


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
    voiced: bytes | None
    candidates: bytes | None

    @classmethod
    def of(cls, melody: Melody) -> Self:
        kind, notes = melody.kind.value, melody.notes.astype(NOTE).tobytes()
        if melody.kind is Kind.SCORE:
            return cls(kind, notes, None, None)
        voiced, candidates = melody.voiced.astype(bool), melody.candidates.astype("<f4")
        return cls(kind, notes, voiced.tobytes(), candidates.tobytes())

    def unpack(self) -> Melody:
        notes = _array(self.notes, NOTE)
        if self.voiced is None or self.candidates is None:
            return Melody.from_notes(notes)
        voiced = _array(self.voiced, bool)
        candidates = _array(self.candidates, "<f4").reshape(len(voiced), -1)
        return Melody(Kind(self.kind), candidates, voiced, notes)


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


def _array(data: bytes, dtype: np.typing.DTypeLike) -> np.ndarray:
    """A writable copy, since a read-only array would make each kernel compile a second time."""
    return np.frombuffer(data, dtype).copy()
