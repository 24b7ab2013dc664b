"""Read titles and artists from a CSV file, as any spreadsheet saves one."""

import csv
import io
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from indexer.files import decode_text, decode_unicode, guess_encoding, read_bytes
from schemas.errors import InputError
from schemas.limits import MAX_TEXT_BYTES

SEPARATORS = ",;\t|"

HEADINGS = {
    "id": ("id", "songid"),
    "file": ("file", "filename", "filepath", "path", "source"),
    "title": ("title", "songtitle", "tracktitle", "song", "name"),
    "artist": ("artist", "artistname", "artists", "performer", "singer", "composer"),
}
"""What each column may be called, in lower case and letters only. An earlier name wins."""

ROWS_ABOVE_HEADER = 50
"""Room for a title, notes and empty rows."""

UNDECODED = "\ufffd"
STRAY_SHARE = 0.2
"""Of the characters beyond ASCII, those that may fail in UTF-8 text. In a code page, most do."""


class MetadataRow(NamedTuple):
    """One row. An empty cell, or a missing column, gives an empty string."""

    line: int
    id: str
    file: str
    title: str
    artist: str
    flaw: str | None = None
    """Why the row cannot be trusted."""


@dataclass(frozen=True)
class MetadataFile:
    path: Path
    entries: list[MetadataRow]
    guessed_encoding: str | None
    """The code page that it was read in, if it is not Unicode."""


def read_metadata(path: str | os.PathLike[str]) -> MetadataFile:
    data = read_bytes(path, max_bytes=MAX_TEXT_BYTES)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(path, "a workbook, not a CSV file; save it as CSV")
    text, guessed = _decode(data)
    return MetadataFile(Path(path), parse_entries(text, os.fspath(path)), guessed)


def _decode(data: bytes) -> tuple[str, str | None]:
    """The text, and its code page if that had to be guessed."""
    if (text := decode_unicode(data)) is not None:
        return text, None
    text = data.decode("utf-8", "replace")
    if text.count(UNDECODED) <= STRAY_SHARE * sum(not letter.isascii() for letter in text):
        return text, None
    return decode_text(data), guess_encoding(data)


def parse_entries(text: str, name: str) -> list[MetadataRow]:
    """The separator is the one under which a header appears."""
    for separator in SEPARATORS:
        rows = _rows(text, separator, name)
        for line, header in rows:
            if columns := _columns(header):
                body = (row for row in rows if row[1] != header)
                return [_entry(line, cells, columns, len(header)) for line, cells in body]
            if line > ROWS_ABOVE_HEADER:
                break
    cause = "no header row with a `file` or `id` column and a `title` or `artist` column"
    raise InputError(name, cause)


def _rows(text: str, separator: str, name: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty, each with the line that it starts on."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if any(cells := [cell.strip().strip("\ufeff\x1a\0") for cell in row]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(name, f"line {line}: a quotation mark is never closed") from None


def _columns(header: list[str]) -> dict[str, int]:
    """The places of the known columns, or nothing if the row is no header."""
    words = [re.sub("[^a-z]", "", cell.lower()) for cell in header]
    columns = {}
    for column, names in HEADINGS.items():
        if found := [words.index(name) for name in names if name in words]:
            columns[column] = found[0]
    usable = columns.keys() & {"id", "file"} and columns.keys() & {"title", "artist"}
    return columns if usable else {}


def _entry(line: int, cells: list[str], columns: dict[str, int], width: int) -> MetadataRow:
    values = {column: cells[place] for column, place in columns.items() if place < len(cells)}
    id_, file, title, artist = (values.get(column, "") for column in HEADINGS)
    flaw = None
    if any(cells[width:]):
        flaw = "more cells than the header has; put a text that holds the separator in quotes"
    elif any(_swallowed_rows(value, width) for value in values.values()):
        flaw = "a quotation mark is never closed"
    elif UNDECODED in title + artist:
        flaw = "a character is damaged; type it again, and save the file as CSV UTF-8"
    return MetadataRow(line, id_, file, " ".join(title.split()), " ".join(artist.split()), flaw)


def _swallowed_rows(cell: str, width: int) -> bool:
    """A cell may wrap, but a further line with a whole row's separators is a row."""
    lines = cell.splitlines()[1:]
    return any(line.count(separator) >= width - 1 for line in lines for separator in SEPARATORS)
