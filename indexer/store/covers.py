"""Keep each cover picture once, in a file named by its content. A reader needs no database."""

import hashlib
import re
from collections.abc import Container
from contextlib import suppress
from pathlib import Path

from indexer.files import picture_suffix, replace_durably
from schemas.song import Song

COVERS = "covers"

COVER_NAME = re.compile(r"[0-9a-f]{32}\.[a-z]{3,5}")


def cover_file(library: Path, song: Song) -> Path | None:
    """The song's picture, if it has one. Its suffix is true to its content."""
    if song.cover is None or not COVER_NAME.fullmatch(song.cover):
        return None
    path = library / COVERS / song.cover
    return path if path.is_file() else None


def save_cover(library: Path, picture: bytes) -> str | None:
    """The name that a picture is now kept under; None if it is too large, or no picture."""
    if (suffix := picture_suffix(picture)) is None:
        return None
    path = library / COVERS / (hashlib.sha256(picture).hexdigest()[:32] + suffix)
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        draft = path.with_suffix(".draft")
        draft.write_bytes(picture)
        replace_durably(draft, path)
    return path.name


def clear_covers(library: Path, used: Container[str]) -> None:
    for path in (library / COVERS).glob("*"):
        if COVER_NAME.fullmatch(path.name) and path.name not in used:
            with suppress(OSError):  # Windows keeps a file that is being served, until next time.
                path.unlink()
