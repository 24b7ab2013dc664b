"""Input that may be a file on disk or bytes from an upload, and the text in it."""

import codecs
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

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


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


def decode_unicode(data: bytes) -> str | None:
    """Decode UTF-8, UTF-16 or UTF-32; None means a legacy code page, or no text at all."""
    encoding = next((e for mark, e in BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    if encoding is None:
        # Unmarked UTF-16 shows in the zero half of its ASCII characters.
        even, odd = data[0::2].count(0), data[1::2].count(0)
        wide = max(even, odd) > len(data) / 8
        encoding = "utf-8" if not wide else "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _check_size(name: str, size: int, max_bytes: int) -> None:
    if size == 0:
        raise InputError(name, "the file is empty")
    if size > max_bytes:
        raise LimitError(name, f"larger than the limit of {max_bytes // MB:,} MB")
