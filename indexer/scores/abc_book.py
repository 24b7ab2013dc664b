"""ABC tune books, through the tokeniser of music21.

Its streams are left aside: building one takes time that grows with the square of the tune. The
tokeniser knows neither voices nor inline fields and stumbles over ornaments, so each voice is
handed to it alone and bare.
"""

import logging
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import Any

from indexer.files import clean, meaningful
from indexer.scores.extra import reading, require_music21
from indexer.scores.limits import (
    MAX_BOOK_TUNES,
    MAX_NOTATED_NOTES,
    MAX_PARTS,
    MAX_TUNE_CHARACTERS,
    check_limit,
    decode_lines,
)
from indexer.scores.score import Score
from indexer.scores.sheet import Sheet, Sign, Written, perform
from schemas.errors import InputError

VERSION = (2, 1, 0)
"""Since version 2, an accidental lasts to the end of its bar."""
COMMENT = re.compile(r"(?<!\\)%.*")
FIELD = re.compile(r"([A-Za-z+]):(?![|:])\s*(.*)")
INLINE_FIELD = re.compile(r"\[([A-Za-z]:[^\[\]]*)\]")
SETTINGS = "KLMQ"
"""The fields that change how notes sound: key, unit length, metre and tempo."""
ORNAMENT = re.compile(r'"[^"]*"|![^!\s|]*!|\+[^+\s|]*\+|\{[^{}]*\}|\((?!\d)|[)~.`!\\$H-WYh-wy]')
"""Chord names, decorations, grace notes, slurs, and marks for the typesetter."""
SILENCE = re.compile(r"[xXZ]")
"""Hidden rests, and rests of whole bars, whose length no hum keeps to."""
NOTE = re.compile(r"[A-Ga-gz|]")
REPEATS = {"start": Sign.START, "end": Sign.END}
ACCENT = re.compile(r"\\([`'^~\"])([A-Za-z])")
COMBINING = dict(zip("`'^~\"", "\u0300\u0301\u0302\u0303\u0308", strict=True))

log = logging.getLogger(__name__)


def read_abc(data: bytes, name: str) -> Iterator[Score]:
    """The tunes of a book. One that cannot be read is logged, unless none can."""
    require_music21(name, "ABC")
    lines = (line.strip() for line in decode_lines(data, name).split("\n"))
    text = "\n".join(COMMENT.sub("", line) for line in lines if not line.startswith("%"))
    preface, *tunes = re.split(r"^X:", text, flags=re.MULTILINE)
    check_limit(len(tunes), MAX_BOOK_TUNES, "tunes", name)
    defaults = re.findall(r"^[LM]:.*", preface, re.MULTILINE)[-2:] if tunes else []
    failures = []
    for tune in tunes or ["1\n" + preface.lstrip()]:
        number, *body = _without_afterword(tune).split("\n")
        try:
            with reading(name, f"an ABC tune (X:{number[:10].strip()})"):
                score = _tune([*defaults, *body], name)
        except InputError as error:
            failures.append(error)
        else:
            yield score
    if len(failures) == max(len(tunes), 1):
        raise failures[0]
    for failure in failures:
        log.warning("hanauta: %s", clean(str(failure)))


def _without_afterword(tune: str) -> str:
    """An empty line ends a tune, and prose may follow. Music that follows is kept all the same."""
    first, *rest = tune.split("\n\n")
    return "\n".join([first, *(block for block in rest if "|" in block or "K:" in block)])


def _tune(lines: list[str], name: str) -> Score:
    check_limit(sum(map(len, lines)), MAX_TUNE_CHARACTERS, "characters in a tune", name)
    fields, voices = _split(lines)
    notes = sum(len(NOTE.findall(line)) for voice in voices for line in voice)
    check_limit(notes, MAX_NOTATED_NOTES, "notes", name)
    check_limit(len(voices), MAX_PARTS, "voices", name)
    sheet = Sheet()
    header = [f"{key}:{fields[key]}" for key in "LMQK" if key in fields]
    unit = [] if {"L", "M"} & set(fields) else ["L:1/8"]
    for voice in voices:
        _copy_voice(_tokens([*unit, *header, *voice]), sheet)
    title, composer = (_accented(fields.get(key, "")) for key in "TC")
    return perform(sheet, clean(title), meaningful(composer))


def _split(lines: list[str]) -> tuple[dict[str, str], list[list[str]]]:
    """The fields of the header, which `K:` ends, and the bare lines of each voice."""
    fields: dict[str, str] = {}
    voices: dict[str, list[str]] = defaultdict(list)
    voice = ""
    for line in INLINE_FIELD.sub(r"\n\1\n", "\n".join(lines)).split("\n"):
        field = FIELD.match(line)
        key, value = field.groups() if field else ("", line)
        if "K" not in fields:
            if key in SETTINGS or key not in fields:  # Later titles are subtitles.
                fields[key] = value
        elif key == "V":
            voice = value.partition(" ")[0]
        elif not key:
            voices[voice].append(SILENCE.sub("z", ORNAMENT.sub("", line)))
        elif key in SETTINGS:
            voices[voice].append(line)
    if "K" not in fields:
        raise ValueError("it has no K: line")
    return fields, list(voices.values())


def _tokens(lines: list[str]) -> list[Any]:
    from music21.abcFormat import ABCHandler

    handler = ABCHandler(abcVersion=VERSION)
    handler.process("\n".join(lines) + "\n\n")
    return handler.tokens


def _copy_voice(tokens: list[Any], sheet: Sheet) -> None:
    from music21 import abcFormat

    notes, now = [], Fraction(0)
    for token in tokens:
        if isinstance(token, abcFormat.ABCNote):
            length = Fraction(token.quarterLength).limit_denominator()
            length *= Fraction(token.activeTuplet.tupletMultiplier() if token.activeTuplet else 1)
            tied = token.tie in ("continue", "stop")
            for head in getattr(token, "subTokens", [token]):
                if head.pitchName and length:
                    notes.append(Written(float(now), float(length), _pitch(head.pitchName), tied))
            now += length
        elif isinstance(token, abcFormat.ABCBar):
            if token.isRepeatBracket() == 1:
                sheet.signs.add((float(now), Sign.FIRST_ENDING))
            elif token.repeatForm in REPEATS:
                sheet.signs.add((float(now), REPEATS[token.repeatForm]))
        elif isinstance(token, abcFormat.ABCMetadata) and token.isTempo():
            with suppress(ValueError):  # A tempo in words.
                sheet.bpm[float(now)] = token.getMetronomeMarkObject().getQuarterBPM() or 0
    sheet.staves.append(("", notes))


@cache
def _pitch(name: str) -> float:
    from music21.pitch import Pitch

    return Pitch(name).ps


def _accented(text: str) -> str:
    """Put the accents that follow a backslash on their letters."""
    return unicodedata.normalize("NFC", ACCENT.sub(lambda m: m[2] + COMBINING[m[1]], text))
