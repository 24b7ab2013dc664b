"""Find the files that a song names, which lie beside it."""

from contextlib import suppress
from pathlib import Path, PureWindowsPath

from indexer.files.pictures import picture_suffix
from indexer.files.source import Source, Upload, name_key, names_in, read_bytes
from schemas.errors import InputError
from schemas.limits import MAX_COVER_BYTES


class Neighbours:
    """The files in a source's folder. An upload has none."""

    def __init__(self, source: Source) -> None:
        self._folder = Path() if isinstance(source, Upload) else Path(source).absolute().parent
        self._names = [] if isinstance(source, Upload) else names_in(self._folder)
        self._by_key = {name_key(name): name for name in self._names}

    def find(self, *names: str) -> Path | None:
        """The first that is there, in any letter case and with accents composed or not.

        Folders in a name are ignored, so that a file can point at nothing outside its own.
        """
        for name in (PureWindowsPath(name).name for name in names):
            if found := self._by_key.get(name_key(name)):
                return self._folder / (name if name in self._names else found)
        return None

    def picture(self, *names: str) -> bytes | None:
        """The first of these that is a picture."""
        for path in filter(None, map(self.find, names)):
            with suppress(InputError):
                if picture_suffix(data := read_bytes(path, max_bytes=MAX_COVER_BYTES)):
                    return data
        return None
