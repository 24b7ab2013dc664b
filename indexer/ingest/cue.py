"""Cue sheets, which name the tracks of an album that is kept as one recording."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from indexer.files import clean, decode_text, name_key, read_bytes, year_in
from schemas.errors import InputError
from schemas.limits import MAX_SIDECAR_BYTES
from schemas.melody import FRAME_S, Melody
from schemas.song import Lyric, Piece

if TYPE_CHECKING:  # A library of scores needs no decoder.
    from indexer.sound import Tags

COMMAND = re.compile(r"(?:REM\s+(?=(?:DATE|GENRE)\s))?([A-Z]+)\s+(.*)", re.IGNORECASE)
"""Rippers note the date and the genre in remarks. Any other remark is only that."""
FILE_NAME = re.compile(r'"(.*)"|(.*?)(?:\s+[A-Z0-9]+)?$')
TRACK = re.compile(r"(\d{1,4})\s+AUDIO", re.IGNORECASE)
START = re.compile(r"0*1\s+(\d{1,4}):(\d\d?)[:.](\d\d?)")
"""Index 1 in minutes, seconds and a disc's frames. The gap at index 0 ends the track before."""
DISC_FRAMES_PER_S = 75


class AlbumTrack(NamedTuple):
    number: int
    start_s: float
    title: str | None
    artist: str | None
    album: str | None
    year: int | None
    genre: str | None = None
    album_artist: str | None = None


def read_cue(path: str, recordings: Iterable[str]) -> dict[str, tuple[AlbumTrack, ...]]:
    """The tracks in each of the named `recordings` beside a sheet that it describes.

    Albums get converted and renamed while their sheets stay as they were. So failing the name
    that the sheet states, that name with another suffix counts, and then the sheet's own.
    """
    listed = parse_cue(decode_text(read_bytes(path, max_bytes=MAX_SIDECAR_BYTES)))
    by_name = {name_key(name): name for name in recordings}
    by_name = {Path(key).stem: name for key, name in by_name.items()} | by_name
    found = {}
    for stated, tracks in listed.items():
        file = PureWindowsPath(stated)
        tried = [file.name, file.stem] + [Path(path).stem] * (len(listed) == 1)
        if name := next(filter(None, (by_name.get(name_key(name)) for name in tried)), None):
            found[name] = tracks
    return found


def parse_cue(text: str) -> dict[str, tuple[AlbumTrack, ...]]:
    """The sound tracks of each file that a sheet names, in order of time."""
    starts: dict[str, dict[float, AlbumTrack]] = {}
    album: dict[str, str] = {}
    placed: list[tuple[str, int, float, dict[str, str]]] = []
    file, number, fields = "", None, album
    for command in filter(None, map(COMMAND.fullmatch, map(str.strip, text.splitlines()))):
        word, value = command[1].upper(), command[2]
        if word == "FILE" and (name := FILE_NAME.match(value)):
            file = name[1] or name[2] or ""
        elif word == "TRACK":
            number, fields = int(track[1]) if (track := TRACK.match(value)) else None, {}
        elif word == "INDEX" and number is not None and (start := START.match(value)):
            minutes, seconds, frames = map(int, start.groups())
            placed.append(
                (file, number, 60 * minutes + seconds + frames / DISC_FRAMES_PER_S, fields)
            )
        else:
            fields.setdefault(word, value[1:-1] if re.fullmatch('".*"', value) else value)
    for file, number, start_s, fields in placed:
        starts.setdefault(file, {})[start_s] = AlbumTrack(
            number,
            start_s,
            clean(fields.get("TITLE")),
            clean(fields.get("PERFORMER")) or clean(album.get("PERFORMER")),
            clean(album.get("TITLE")),
            year_in((album | fields).get("DATE")),
            clean((album | fields).get("GENRE")),
            clean(album.get("PERFORMER")),
        )
    return {file: tuple(map(at.__getitem__, sorted(at))) for file, at in starts.items()}


def tracks_in(tags: "Tags") -> tuple[AlbumTrack, ...]:
    """Those of the cue sheet that a recording carries, or else its chapters."""
    if len(inside := parse_cue(tags.cuesheet or "")) == 1:
        return next(iter(inside.values()))
    return tuple(
        AlbumTrack(number, start_s, title, artist, tags.album or tags.title, None)
        for number, (start_s, title, artist) in enumerate(tags.chapters, start=1)
    )


def cut(
    whole: Piece, tracks: Sequence[AlbumTrack], on_flaw: Callable[[InputError], None]
) -> list[Piece]:
    """A recording as its tracks. One that is a single track only gains the names that it lacks."""
    if len(tracks) == 1:
        return [_named(whole, *tracks)]
    pieces = []
    for piece in _pieces(whole, tracks):
        if all(len(melody.voiced) for melody in piece.melodies[:1]):
            pieces.append(piece)
        else:
            cause = "it starts after the recording's end"
            on_flaw(InputError(whole.title, f"track {piece.track} ({piece.title}): {cause}"))
    return pieces or [whole]


def _named(whole: Piece, track: AlbumTrack) -> Piece:
    return replace(
        whole,
        title=whole.title if whole.titled else track.title or whole.title,
        titled=whole.titled or track.title is not None,
        artist=whole.artist or track.artist,
        album=whole.album or track.album,
        track=whole.track or track.number,
        year=whole.year or track.year,
        genre=whole.genre or track.genre,
        album_artist=whole.album_artist or track.album_artist,
    )


def _pieces(whole: Piece, tracks: Sequence[AlbumTrack]) -> Iterator[Piece]:
    ends_s = [*(track.start_s for track in tracks[1:]), math.inf]
    ids = (whole.musicbrainz or {}).items()
    of_album = {kind: id_ for kind, id_ in ids if kind not in ("recording", "track", "work")}
    for track, end_s in zip(tracks, ends_s, strict=True):
        yield replace(
            whole,
            title=track.title or f"{track.album or whole.title} {track.number}",
            titled=True,
            artist=track.artist or whole.artist,
            album=track.album or whole.album,
            track=track.number,
            year=track.year or whole.year,
            genre=track.genre or whole.genre,
            album_artist=track.album_artist or whole.album_artist,
            musicbrainz=of_album,
            audio_start_s=track.start_s,
            melodies=tuple(_stretch(melody, track.start_s, end_s) for melody in whole.melodies),
            lyrics=tuple(
                Lyric(time_s - track.start_s, text)
                for time_s, text in whole.lyrics
                if time_s is not None and track.start_s <= time_s < end_s
            ),
        )


def _stretch(melody: Melody, start_s: float, end_s: float) -> Melody:
    """A part of a melody, on a clock of its own."""
    first, stop = round(start_s / FRAME_S), round(min(end_s, melody.duration_s) / FRAME_S)
    onset_s = melody.notes["onset_s"] - first * FRAME_S
    length_s = (stop - first) * FRAME_S
    begin_s = onset_s.clip(0, None)
    duration_s = np.minimum(onset_s + melody.notes["duration_s"], length_s) - begin_s
    notes = melody.notes.copy()
    notes["onset_s"], notes["duration_s"] = begin_s, duration_s
    frames = slice(first, stop)
    strengths = None if melody.strengths is None else melody.strengths[frames]
    notes = notes[duration_s > FRAME_S]
    return Melody(melody.kind, melody.candidates[frames], melody.voiced[frames], notes, strengths)
