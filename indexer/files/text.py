"""Decode text in whatever encoding it was saved."""

import codecs
from contextlib import suppress

from indexer.files.code_pages import guess_encoding

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def decode_text(data: bytes, *, stated: str | None = None) -> str:
    """A whole text file: in Unicode, else in the code page it states, else in the likeliest."""
    if (text := decode_unicode(data)) is not None:
        return text
    if stated:
        with suppress(LookupError, ValueError):
            return data.decode(_as_windows(stated))
    return data.decode(guess_encoding(data), "replace")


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


def _as_windows(encoding: str) -> str:
    """Files that say Latin-1 use Windows' quotation marks all the same."""
    return "cp1252" if codecs.lookup(encoding).name == "iso8859-1" else encoding
