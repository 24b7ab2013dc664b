"""The rows of the database, and melodies in their stored form. The SQL explains each column."""

import hashlib
import json
import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, Self

from indexer.index import pack_notes, unpack_notes
from indexer.store.frames import pack_frames, unpack_frames
from schemas.melody import NOTE, Kind, Melody, Notes
from schemas.song import Lyric

SongState = Literal["missing", "removed"]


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
    changed_ns: int | None = None
    sound: str | None = None
    taught_ns: int | None = None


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
    state: SongState | None = None
    successor: str | None = None
    fingerprint: str | None = None
    tuneless: bool | None = None
    genre: str | None = None
    album_artist: str | None = None
    date: str | None = None
    musicbrainz: str | None = None


class SidecarRow(NamedTuple):
    source_id: int
    stamp: str
    cover: str | None
    lyrics: str | None


class PackedMelody(NamedTuple):
    kind: str
    notes: bytes
    frames: bytes
    """A score has none."""

    @classmethod
    def of(cls, melody: Melody) -> Self:
        frames = b""
        if melody.kind != Kind.SCORE:
            frames = pack_frames(melody.candidates, melody.voiced, melody.strengths)
        return cls(Kind(melody.kind).value, pack_notes(melody.notes), frames)

    def unpack(self) -> Melody:
        notes = unpack_notes(self.notes)
        if self.kind == Kind.SCORE:
            return Melody.from_notes(notes)
        candidates, voiced, strengths = unpack_frames(self.frames)
        return Melody(Kind(self.kind), candidates, voiced, notes, strengths)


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


def are_timed(packed_lyrics: str | None) -> bool:
    return packed_lyrics is not None and not packed_lyrics.startswith("[[null")


def fingerprint_of(notes: Notes) -> str:
    return hashlib.sha256(notes.astype(NOTE).tobytes()).hexdigest()[:24]
