"""ABC tune books, after version 2.1 of the standard: tunes, their headers and their voices."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from indexer.files import clean, meaningful
from indexer.scores.abc_fields import Setting, quarters_a_minute
from indexer.scores.abc_music import Voice
from indexer.scores.abc_text import unescape
from indexer.scores.limits import MAX_BOOK_TUNES, MAX_TUNE_CHARACTERS, check_limit, decode_lines
from indexer.scores.repeats import Sign
from indexer.scores.score import Entry, Score
from indexer.scores.sheet import Sheet, perform
from schemas.errors import InputError

CHARSET = re.compile(rb"(?:%%|I: *)abc-charset +([\w-]+)")
UNCOMMENTED = re.compile(r"(?:[^%\\]+|\\.?)*+")
FIELD = re.compile(r"([A-Za-z+]):(?![|:])\s*(.*)")
INLINE_FIELD = re.compile(r'"[^"]*"|\[([A-Za-z]):(?!\|)([^\[\]]*)\]')
"""Or a chord's name, within which nothing is a field."""
MAX_FIELD_CHARACTERS = 500
INHERITED = "LMICB"
"""The fields that the head of a book sets for all its tunes."""

Field = tuple[str, str]
"""A letter and a value. Music has no letter."""


def is_abc(text: str) -> bool:
    """Whether the start of a text has the header of a tune."""
    return bool(re.search(r"^X: *\d+\s*^(?:[A-Z%].*\n)*?K:", text, re.MULTILINE))


def read_abc(data: bytes, name: str) -> Iterator[Entry]:
    charset = CHARSET.search(data)
    text = decode_lines(data, name, stated=charset[1].decode() if charset else None)
    preface, *tunes = re.split(r"^X:", "\n".join(_lines(text)), flags=re.MULTILINE)
    check_limit(len(tunes), MAX_BOOK_TUNES, "tunes", name)
    if not tunes:
        yield Entry(partial(_tune, preface.lstrip(), {}, name))
    inherited = {key: value for key, value in _fields(preface) if key and key in INHERITED}
    for tune in tunes:
        number, _, body = tune.partition("\n")
        title = re.search(r"^T:(.*)", body, re.MULTILINE)
        label = f"X:{number.strip()[:10]} {_text(title[1]) or '' if title else ''}"
        yield Entry(partial(_tune, body, inherited, name), clean(label) or "")


def _lines(text: str) -> Iterator[str]:
    """Without comments and prose for the typesetter. A directive becomes the field that it is."""
    in_prose = False
    for line in map(str.strip, text.split("\n")):
        if line.startswith(("%%begin", "%%end", "X:")):
            in_prose = line.startswith("%%begin")
        if line.startswith("%%propagate-accidentals"):
            line = f"I:{line[2:]}"
        if not in_prose and not line.startswith("%") and (code := UNCOMMENTED.match(line)):
            yield code[0].rstrip()


def _fields(text: str) -> Iterator[Field]:
    for line in text.split("\n"):
        if field := FIELD.match(line):
            yield field[1], field[2][:MAX_FIELD_CHARACTERS]
            continue
        position = 0
        for inline in INLINE_FIELD.finditer(line):
            if inline[1]:
                yield "", line[position : inline.start()]
                yield inline[1], inline[2].strip()[:MAX_FIELD_CHARACTERS]
                position = inline.end()
        yield "", line[position:]


def _tune(text: str, inherited: dict[str, str], name: str) -> Score:
    check_limit(len(text), MAX_TUNE_CHARACTERS, "characters in a tune", name)
    fields = [field for field in _fields(_without_afterword(text)) if any(field)]
    letters = [letter for letter, _ in fields]
    if "K" not in letters:
        raise InputError(name, "the ABC tune has no K: line")
    header, body = fields[: letters.index("K") + 1], fields[letters.index("K") + 1 :]
    first = inherited | dict(reversed(_continued(header)))  # Later titles are subtitles.
    return replace(
        perform(_sheet([*inherited.items(), *header], body, name)),
        title=_text(first.get("T", "")),
        artist=meaningful(_text(first.get("C", ""))),
        album=meaningful(_text(first.get("B", ""))),
    )


def _without_afterword(tune: str) -> str:
    """An empty line ends a tune, and prose may follow. Music that follows is kept all the same."""
    first, *rest = tune.split("\n\n")
    return "\n".join([first, *(block for block in rest if "|" in block or "K:" in block)])


def _continued(fields: list[Field]) -> list[Field]:
    """`+:` goes on with the field before it."""
    joined: list[Field] = []
    for letter, value in fields:
        if letter == "+" and joined:
            letter, before = joined.pop()
            value = f"{before} {value}"[:MAX_FIELD_CHARACTERS]
        joined.append((letter, value))
    return joined


def _text(value: str) -> str | None:
    return clean(unescape(value[:MAX_FIELD_CHARACTERS]))


def _sheet(header: list[Field], body: list[Field], name: str) -> Sheet:
    """Fields before the first voice and the first note hold for all voices."""
    sheet, shared = Sheet(name), Setting()
    opening = next((n for n, (letter, _) in enumerate(body) if letter in ("", "V")), len(body))
    declared = {_voice_id(value): value for letter, value in header if letter == "V"}
    for letter, value in header + body[:opening]:
        shared = shared if letter == "V" else shared.after(letter, value)
        if letter == "K":
            shared = replace(shared, unit=shared.unit_length)
    for letter, value in header + body[:opening]:  # The unit length may be stated after it.
        if letter == "Q" and (bpm := quarters_a_minute(value, shared.unit_length)):
            sheet.bpm[0.0] = bpm
    voices: dict[str, Voice] = {}
    current = next(iter(declared), "1")
    for letter, value in body[opening:]:
        current = _voice_id(value) if letter == "V" else current
        if current not in voices:
            voices[current] = Voice(sheet, shared.after("V", declared.get(current, "")))
        if letter:
            voices[current].read_field(letter, value)
        else:
            voices[current].read_music(value)
    for voice in voices.values():
        voice.finish()
    if leader := max(voices.values(), key=_completeness, default=None):
        sheet.marks, sheet.bars = leader.marks, leader.bars
    return sheet


def _voice_id(value: str) -> str:
    return "".join(value.split()[:1])


def _completeness(voice: Voice) -> tuple[int, int]:
    """One voice's repeats and bars serve all, since others often leave some out."""
    return sum(mark.sign is not Sign.DOUBLE_BAR for mark in voice.marks), len(voice.bars)
