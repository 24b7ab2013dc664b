"""Find the files that a song names, which lie beside it."""

from contextlib import suppress
from functools import cache
from pathlib import Path, PureWindowsPath

from indexer.files.pictures import picture_suffix
from indexer.files.source import Source, Upload, name_key, names_in, read_bytes
from schemas.errors import InputError
from schemas.limits import MAX_COVER_BYTES


class Neighbours:
    """The files in a source's folder. An upload has none."""

    def __init__(self, source: Source) -> None:
        self._folder = None if isinstance(source, Upload) else Path(source).absolute().parent
        self._names_in = cache(names_in)

    def find(self, name: str) -> Path | None:
        """The file, in any letter case and with accents composed or not.

        A path may lead down from the folder. Of any other only the last part counts, so that a
        file can point at nothing outside its own folder.
        """
        parts = PureWindowsPath(name).parts
        return (self._follow(parts) or self._follow(parts[-1:])) if parts else None

    def picture(self, *names: str) -> bytes | None:
        """The first of these that is a picture."""
        for path in filter(None, map(self.find, names)):
            with suppress(InputError):
                if picture_suffix(data := read_bytes(path, max_bytes=MAX_COVER_BYTES)):
                    return data
        return None

    def _follow(self, parts: tuple[str, ...]) -> Path | None:
        path = self._folder
        for part in parts:
            names, key = self._names_in(path) if path else [], name_key(part)
            found = part if part in names else next((n for n in names if name_key(n) == key), None)
            path = path / found if path and found else None
        return path
