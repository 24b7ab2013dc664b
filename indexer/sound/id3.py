"""Find a file's ID3v2 tag: before the sound, in a chunk of WAV or AIFF, or at the end of DSF."""

import os
from collections.abc import Iterator
from itertools import islice
from typing import BinaryIO, Literal

HEADER_BYTES = 10
HAS_FOOTER = 0x10
MAX_PARTS = 1000
"""Tags in a row, or chunks of a file. Real files have a handful."""
BYTE_ORDERS: dict[bytes, Literal["little", "big"]] = {b"RIFF": "little", b"FORM": "big"}
DSF = b"DSD "


def skip_id3(file: BinaryIO) -> int:
    """The position after the tags at the start of a file, of which careless taggers add several."""
    position = 0
    for _ in range(MAX_PARTS):
        if not (size := _size_at(file, position)):
            break
        position += size
    return position


def read_id3(file: BinaryIO) -> bytes:
    """The first tag with its header, or nothing."""
    for position in islice(_places(file), MAX_PARTS):
        if size := _size_at(file, position):
            file.seek(position)
            return file.read(size)
    return b""


def syncsafe(data: bytes) -> int:
    """A number in 7 bits to a byte."""
    return sum(byte << 7 * place for place, byte in enumerate(reversed(data)))


def _places(file: BinaryIO) -> Iterator[int]:
    file.seek(0)
    head = file.read(28)
    yield 0
    if head.startswith(DSF):
        yield min(int.from_bytes(head[20:], "little"), file.seek(0, os.SEEK_END))
    position = 12
    while order := BYTE_ORDERS.get(head[:4]):
        file.seek(position)
        if len(chunk := file.read(8)) < 8:
            return
        yield position + 8
        size = int.from_bytes(chunk[4:], order)
        position += 8 + size + size % 2


def _size_at(file: BinaryIO, position: int) -> int:
    """The bytes of the tag that starts there, or 0."""
    file.seek(position)
    header = file.read(HEADER_BYTES)
    if len(header) < HEADER_BYTES or not header.startswith(b"ID3") or max(header[6:]) > 0x7F:
        return 0
    return syncsafe(header[6:]) + HEADER_BYTES * (2 if header[5] & HAS_FOOTER else 1)
