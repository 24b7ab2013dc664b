"""The tags at the end of a file: APEv2, and after it maybe Lyrics3 and ID3v1."""

import os
import struct
from typing import BinaryIO

from schemas.limits import MAX_COVER_BYTES

FOOTER = struct.Struct("<8s4xI4xI8x")
"""The mark, the size of the items with this footer, and the flags."""
HAS_HEADER = 1 << 31
ITEM = struct.Struct("<II")
"""The size of its value, and its flags. Its key and a zero byte follow."""
NOT_TEXT = 0b110
MAX_TAG_BYTES = 4 * MAX_COVER_BYTES
ID3V1_BYTES = 128
LYRICS3_END, LYRICS3_DIGITS = b"LYRICS200", 6


def end_of_sound(file: BinaryIO) -> int:
    """The position at which these tags begin, or else the file's size."""
    return _locate(file)[0]


def read_ape(file: BinaryIO) -> tuple[dict[str, list[str]], list[bytes]]:
    """The values of each key, in lower case, and the pictures with the front cover first."""
    _, start, stop = _locate(file)
    data = _read(file, start, stop) if stop - start <= MAX_TAG_BYTES else b""
    texts, pictures, position = {}, {}, 0
    while (key_end := data.find(b"\0", position + ITEM.size)) > position + ITEM.size:
        size, flags = ITEM.unpack_from(data, position)
        key = data[position + ITEM.size : key_end].decode("ascii", "replace").lower()
        position = key_end + 1 + size
        value = data[key_end + 1 : position]
        if not flags & NOT_TEXT:
            texts[key] = value.decode(errors="surrogateescape").split("\0")
        elif key.startswith("cover art"):
            pictures[key] = value.partition(b"\0")[2]  # A file's name comes first.
    return texts, [pictures[key] for key in sorted(pictures, key=lambda key: "front" not in key)]


def _locate(file: BinaryIO) -> tuple[int, int, int]:
    """Where the tags begin, and where the items of APEv2 begin and end."""
    end = file.seek(0, os.SEEK_END)
    if _read(file, end - ID3V1_BYTES, end).startswith(b"TAG") and not _footer(file, end):
        end -= ID3V1_BYTES
        closing = _read(file, end - LYRICS3_DIGITS - len(LYRICS3_END), end)
        if closing.endswith(LYRICS3_END) and (digits := closing[:LYRICS3_DIGITS]).isdigit():
            end = max(end - len(closing) - int(digits), 0)
    if (footer := _footer(file, end)) is None:
        return end, end, end
    size, flags = footer
    return (
        max(end - size - FOOTER.size * bool(flags & HAS_HEADER), 0),
        end - size,
        end - FOOTER.size,
    )


def _footer(file: BinaryIO, end: int) -> tuple[int, int] | None:
    if len(data := _read(file, end - FOOTER.size, end)) < FOOTER.size:
        return None
    mark, size, flags = FOOTER.unpack(data)
    return (size, flags) if mark == b"APETAGEX" and FOOTER.size <= size <= end else None


def _read(file: BinaryIO, start: int, stop: int) -> bytes:
    if start < 0:
        return b""
    file.seek(start)
    return file.read(stop - start)
