"""Humdrum kern files: their pieces, and the reference records that name them."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from indexer.files import meaningful, year_in
from indexer.scores.kern_spines import Spines
from indexer.scores.limits import MAX_BOOK_TUNES, check_limit, decode_lines
from indexer.scores.score import Entry, Score
from indexer.scores.sheet import Sheet, perform
from schemas.errors import InputError

RECORD = re.compile(r"!!!([^\s:!]+)\s*:\s*(\S.{0,500})")
REFERENCE = re.compile(r"@\{([^{}]*)\}")
MAX_REFERENCES = 3
"""How deep records may refer to each other."""


def read_kern(data: bytes, name: str) -> Iterator[Entry]:
    pieces = _pieces(decode_lines(data, name).split("\n"))
    if not pieces:
        raise InputError(name, "not kern: no line names a **kern spine")
    check_limit(len(pieces), MAX_BOOK_TUNES, "pieces", name)
    for number, lines in enumerate(pieces, start=1):
        yield Entry(partial(_piece, lines, name), f"piece {number}" if len(pieces) > 1 else "")


def _pieces(lines: list[str]) -> list[list[str]]:
    """The records between two pieces belong to the second."""
    pieces: list[list[str]] = []
    waiting: list[str] = []
    ended = True
    for line in filter(None, map(str.strip, lines)):
        if ended and line.startswith("**"):
            pieces.append(waiting)
            waiting, ended = [], False
        if not ended:
            pieces[-1].append(line)
            ended = set(line.split()) == {"*-"}
        elif line.startswith("!!!"):
            waiting.append(line)
    if pieces:
        pieces[-1] += waiting
    return pieces


def _piece(lines: list[str], name: str) -> Score:
    spines = Spines(Sheet(name))
    for line in lines:
        if not line.startswith("!"):
            spines.read(re.split(r"\t+", line))
    records = _records(lines)
    title, artist, album = (
        next(filter(None, (meaningful(_resolved(key, records)) for key in keys)), None)
        for keys in (("OTL", "title", "OPR", "OMD"), ("COM", "COA"), ("OPR", "GCO"))
    )
    return replace(
        perform(spines.finish()),
        title=title,
        artist=artist,
        album=album if album != title else None,
        year=year_in(records.get("ODT") or records.get("PDT")),
    )


def _records(lines: list[str]) -> dict[str, str]:
    """By their full keys, and by bare ones such as `OTL`.

    A bare key gives the original language (`OTL@@DE`), else the record without a language, else the
    first translation (`OTL@EN`).
    """
    found = [(record[1], record[2]) for record in map(RECORD.match, lines) if record]
    found.sort(key=lambda record: ("@@" not in record[0], "@" in record[0]))
    bare = {key.partition("@")[0].rstrip("0123456789"): text for key, text in reversed(found)}
    return dict(reversed(found)) | bare


def _resolved(key: str, records: dict[str, str]) -> str:
    """`@{OPR}` stands for the text of that record."""
    text = records.get(key, "")
    for _ in range(MAX_REFERENCES):
        text = REFERENCE.sub(lambda reference: records.get(reference[1], ""), text[:1000])
    return html.unescape(REFERENCE.sub("", text[:1000])).strip(" ,:;-")
