"""Songs, as a reader finds them in a file and as a library knows them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # NumPy stays off the path of `hanauta --help`.
    from schemas.melody import Melody


@dataclass(frozen=True)
class Piece:
    """One song as read from a file. A tune book holds many."""

    title: str
    artist: str | None
    melodies: tuple["Melody", ...]
    """The lines that may be the tune, likeliest first."""
    audio: str | None = None
    """The recording that belongs to the piece, on its clock: the file itself, or one it names."""


@dataclass(frozen=True)
class Song:
    """A song in a library."""

    id: str
    title: str
    artist: str | None
    source: str
    """The file that the song was added from."""
    duration_s: float
    audio: str | None = None
    """The recording that plays the song's first melody, if there is one."""
