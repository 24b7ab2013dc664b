"""Songs, as a reader finds them in a file and as a library knows them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:  # NumPy stays off the path of `hanauta --help`.
    from schemas.melody import Melody


class Lyric(NamedTuple):
    """One line of a song's words."""

    time_s: float | None
    """When it is sung, on the clock of the song's first melody, if that is known."""
    text: str


@dataclass(frozen=True)
class Piece:
    """One song as read from a file. A tune book holds many."""

    title: str
    artist: str | None
    melodies: tuple["Melody", ...]
    """The lines that may be the tune, likeliest first."""
    audio: str | None = None
    """The recording that belongs to the piece, on its clock: the file itself, or one it names."""
    titled: bool = True
    """Whether the file states the title. If not, `title` is merely the file's name."""
    album: str | None = None
    track: int | None = None
    year: int | None = None
    cover: bytes | None = None
    """The content of a picture file."""
    lyrics: tuple[Lyric, ...] = ()
    companions: tuple[str, ...] = ()
    """The paths of further files that belong to the piece, and must not become songs."""
    audio_start_s: float | None = None
    """Where the piece starts in `audio`, if it is only a part of it."""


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
    album: str | None = None
    track: int | None = None
    year: int | None = None
    audio_start_s: float | None = None
    """Where the song starts in `audio`, if it is only a part of it, as a cue sheet's tracks are."""
    cover: str | None = None
    """The name of its picture in the library, which the songs of an album share."""
    group: str = ""
    """The same for all versions of one song: the id of one of them."""

    def __post_init__(self) -> None:
        if not self.group:
            object.__setattr__(self, "group", self.id)
