"""The library of the built-in tunes."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from indexer import Library
from schemas.errors import LibraryError
from schemas.song import Song
from tools.demo.tunes import demo_pieces
from tools.terminal import default_library

SOURCE_PREFIX = "demo/"


def ensure_demo_library(path: Path | None = None) -> Path:
    """Make or update the demo library, and return its folder.

    By default that lies beside the user's own library. A library with other songs is refused.
    """
    library = Library(path or default_library().with_name("demo"))
    songs: Sequence[Song] = ()
    with suppress(LibraryError):  # It is new, or damaged in a way that adding mends or reports.
        songs = library.songs()
    if any(not song.source.startswith(SOURCE_PREFIX) for song in songs):
        raise LibraryError(library.path, "this library has songs of its own; give a new folder")
    library.add_pieces((SOURCE_PREFIX + piece.title, piece) for piece in demo_pieces())
    return library.path
