"""The engine's answers as JSON for a client, who is never told a path on the server."""

import math
from pathlib import PureWindowsPath
from typing import Any

from schemas.melody import Floats, Notes
from schemas.search import Overlay, SearchResult
from schemas.song import Song

Json = dict[str, Any]

TIME_DIGITS, PITCH_DIGITS = 3, 2
"""Milliseconds and cents."""


def search_json(result: SearchResult) -> Json:
    reply = result.to_json()
    for match in reply["matches"]:
        match["source"] = _file_name(match["source"])
    return reply


def overlay_json(overlay: Overlay, song: Song | None) -> Json:
    """`song` is None if it has been removed since the search."""
    return {
        "melody": overlay.melody,
        "has_audio": overlay.melody == 0 and song is not None and song.audio is not None,
        "times_s": rounded(overlay.times_s, TIME_DIGITS),
        "hum_pitch": rounded(overlay.hum_pitch, PITCH_DIGITS),
        "song_pitch": rounded(overlay.song_pitch, PITCH_DIGITS),
    }


def song_json(song: Song) -> Json:
    return {
        "id": song.id,
        "title": song.title,
        "artist": song.artist,
        "source": _file_name(song.source),
        "duration_s": round(song.duration_s, TIME_DIGITS),
        "has_audio": song.audio is not None,
    }


def notes_json(notes: Notes) -> list[Json]:
    return [
        {
            "onset_s": round(onset_s, TIME_DIGITS),
            "duration_s": round(duration_s, TIME_DIGITS),
            "pitch": round(pitch, PITCH_DIGITS),
        }
        for onset_s, duration_s, pitch in notes.tolist()
    ]


def rounded(values: Floats, digits: int) -> list[float | None]:
    return [None if math.isnan(value) else round(value, digits) for value in values.tolist()]


def _file_name(path: str) -> str:
    """Split at either slash, since the library may have been built on another system."""
    return PureWindowsPath(path).name
