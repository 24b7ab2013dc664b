"""Find the files that lie beside a song: those that it names, and its album's picture."""

import os
import unicodedata
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from indexer.files.source import Source, Upload, read_bytes
from schemas.errors import InputError
from schemas.limits import MB

MAX_PICTURE_BYTES = 16 * MB
"""A scan of a record sleeve as PNG."""
PICTURE_MARKS = (b"\xff\xd8\xff", b"\x89PNG\r\n\x1a\n", b"GIF8")
PICTURE_SUFFIXES = (".jpg", ".jpeg", ".png", ".webp")
COVER_STEMS = ("cover", "folder", "front", "album")


class Neighbours:
    """The files in a source's folder. An upload has none."""

    def __init__(self, source: Source) -> None:
        self._folder = Path() if isinstance(source, Upload) else Path(source).absolute().parent
        self._names: list[str] = []
        if not isinstance(source, Upload):
            with suppress(OSError):
                self._names = sorted(os.listdir(self._folder))  # noqa: PTH208 - names suffice.
        self._by_loose_name = {_loose(name): name for name in self._names}

    def find(self, *names: str) -> Path | None:
        """The first that is there, in any letter case and with accents composed or not.

        Folders in a name are ignored, so that a file can point at nothing outside its own.
        """
        for name in (PureWindowsPath(name).name for name in names):
            if found := self._by_loose_name.get(_loose(name)):
                return self._folder / (name if name in self._names else found)
        return None

    def picture(self, *names: str) -> bytes | None:
        """The first of these that is a picture, else one with the usual name of a cover."""
        usual = (stem + suffix for stem in COVER_STEMS for suffix in PICTURE_SUFFIXES)
        for path in filter(None, map(self.find, (*names, *usual))):
            with suppress(InputError):
                if is_picture(data := read_bytes(path, max_bytes=MAX_PICTURE_BYTES)):
                    return data
        return None


def is_picture(data: bytes) -> bool:
    """Whether this is JPEG, PNG, GIF or WebP, which any browser shows, and within the limit."""
    known = data.startswith(PICTURE_MARKS) or (data[:4], data[8:12]) == (b"RIFF", b"WEBP")
    return known and len(data) <= MAX_PICTURE_BYTES


def _loose(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
