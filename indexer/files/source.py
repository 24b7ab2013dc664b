"""Input that may be a file on disk or bytes from an upload."""

import io
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from schemas.errors import InputError, LimitError, os_cause
from schemas.limits import MB


@dataclass(frozen=True)
class Upload:
    """A file that exists only in memory."""

    name: str
    data: bytes


Source = str | os.PathLike[str] | Upload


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
        status = Path(source).stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(name, "not a file")
        _check_size(name, status.st_size, max_bytes)
        with Path(source).open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(name, os_cause(error)) from error


def read_bytes(source: Source, *, max_bytes: int) -> bytes:
    with open_source(source, max_bytes=max_bytes) as file:
        return file.read()


def _check_size(name: str, size: int, max_bytes: int) -> None:
    if size == 0:
        raise InputError(name, "the file is empty")
    if size > max_bytes:
        raise LimitError(name, f"larger than the limit of {max_bytes // MB:,} MB")
