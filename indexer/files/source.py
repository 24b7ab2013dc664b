"""Input that may be a file on disk, a file in a zip archive, or bytes from an upload."""

import errno
import hashlib
import io
import os
import stat
import unicodedata
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, NamedTuple, Self

from indexer.files import archive
from schemas.errors import InputError, LimitError, os_cause
from schemas.limits import MB


@dataclass(frozen=True)
class Upload:
    """A file that exists only in memory."""

    name: str
    data: bytes


Source = str | os.PathLike[str] | Upload


class FileStatus(NamedTuple):
    size: int
    modified_ns: int
    changed_ns: int
    """Also moves when a file is made readable, or a tagger sets its time back."""

    @classmethod
    def of(cls, status: os.stat_result) -> Self:
        return cls(status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def name_of(source: Source) -> str:
    """What messages call the source."""
    return source.name if isinstance(source, Upload) else os.fspath(source)


@contextmanager
def open_source(source: Source, *, max_bytes: int) -> Iterator[BinaryIO]:
    """Open a source for reading, once it is known to be a file, neither empty nor too large."""
    name = name_of(source)
    try:
        if isinstance(source, Upload):
            _check_size(name, len(source.data), max_bytes)
            yield io.BytesIO(source.data)
            return
        _check_size(name, stamp_of(source)[0], max_bytes)
        with _open(Path(source)) as file:
            yield file
    except OSError as error:
        raise InputError(name, os_cause(error)) from error


def read_bytes(source: Source, *, max_bytes: int) -> bytes:
    with open_source(source, max_bytes=max_bytes) as file:
        return file.read()


def status_of(path: str | os.PathLike[str]) -> FileStatus:
    """A file in an archive has the archive's times."""
    if outer := archive.archive_above(Path(path)):
        return FileStatus.of(outer.stat())._replace(size=archive.member_size(Path(path)))
    status = Path(path).stat()
    if not stat.S_ISREG(status.st_mode):
        raise OSError(errno.EINVAL, "not a file")
    return FileStatus.of(status)


def stamp_of(path: str | os.PathLike[str]) -> tuple[int, int]:
    """A file's size, and when it was modified."""
    return status_of(path)[:2]


def is_there(path: str) -> bool:
    """Whether a path leads to a file, on disk or in an archive."""
    try:
        stamp_of(path)
    except (OSError, ValueError, InputError):
        return False
    return True


def digest_of(path: str | os.PathLike[str]) -> str:
    digest = hashlib.sha256()
    with _open(Path(path)) as file:
        while block := file.read(MB):
            digest.update(block)
    return digest.hexdigest()


def names_in(folder: str | os.PathLike[str]) -> list[str]:
    """What a folder holds, be it in an archive; nothing if it cannot be read."""
    try:
        if Path(folder).is_dir():
            return sorted(path.name for path in Path(folder).iterdir())
        return sorted(archive.names_inside(Path(folder)))
    except (OSError, InputError):
        return []


def name_key(name: str) -> str:
    """A file's name without what another system changes: case, and how accents are composed."""
    return composed(name).casefold()


def composed(name: str) -> str:
    """With the accents that a Mac keeps apart joined to their letters."""
    return unicodedata.normalize("NFC", name)


def _open(path: Path) -> AbstractContextManager[BinaryIO]:
    return archive.open_member(path) if archive.archive_above(path) else path.open("rb")


def _check_size(name: str, size: int, max_bytes: int) -> None:
    if size == 0:
        raise InputError(name, "the file is empty")
    if size > max_bytes:
        raise LimitError(name, f"larger than the limit of {max_bytes // MB:,} MB")
