"""Cue sheets, which name the tracks of an album that is kept as one recording."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import numpy as np

from indexer.files import clean, decode_text, name_key, read_bytes, year_in
from schemas.errors import InputError
from schemas.limits import MAX_SIDECAR_BYTES
from schemas.melody import FRAME_S, Melody
from schemas.song import Lyric, Piece

COMMAND = re.compile(r"(?:REM\s+)?([A-Z]+)\s+(.*)", re.IGNORECASE)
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
        )
    return {file: tuple(map(at.__getitem__, sorted(at))) for file, at in starts.items()}


def cut(
    whole: Piece, tracks: Sequence[AlbumTrack], on_flaw: Callable[[InputError], None]
) -> list[Piece]:
    """A recording as its tracks. One that is a single track only gains the names that it lacks."""
    if len(tracks) == 1:
        return [_named(whole, *tracks)]
    pieces = []
    for piece in _pieces(whole, tracks):
        if any(melody.voiced.any() for melody in piece.melodies):
            pieces.append(piece)
        else:
            cause = "no melody, only silence or noise, or it starts after the recording's end"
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
    )


def _pieces(whole: Piece, tracks: Sequence[AlbumTrack]) -> Iterator[Piece]:
    ends_s = [*(track.start_s for track in tracks[1:]), max(m.duration_s for m in whole.melodies)]
    for track, end_s in zip(tracks, ends_s, strict=True):
        yield replace(
            whole,
            title=track.title or f"{track.album or whole.title} {track.number}",
            titled=True,
            artist=track.artist or whole.artist,
            album=track.album or whole.album,
            track=track.number,
            year=track.year or whole.year,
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
    first, stop = round(start_s / FRAME_S), round(end_s / FRAME_S)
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
