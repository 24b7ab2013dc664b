"""The escapes by which ABC writes any letter in ASCII."""

import html
import re
import sys
import unicodedata
from contextlib import suppress

ACCENTS = {
    "`": "GRAVE ACCENT",
    "'": "ACUTE ACCENT",
    "^": "CIRCUMFLEX ACCENT",
    "~": "TILDE",
    '"': "DIAERESIS",
    "c": "CEDILLA",
    ",": "CEDILLA",
    "o": "RING ABOVE",
    "u": "BREVE",
    "v": "CARON",
    "H": "DOUBLE ACUTE ACCENT",
    ":": "DOUBLE ACUTE ACCENT",
    "=": "MACRON",
    ".": "DOT ABOVE",
    ";": "OGONEK",
}
"""Those of version 2.1, and the other spellings that version 2.0 had."""
MNEMONICS = "AA aa AE ae OE oe ss DH dh TH th /O /o /L /l /D /d"
LETTERS = dict(zip(MNEMONICS.split(), "ÅåÆæŒœßÐðÞþØøŁłĐđ", strict=True))
SIGNS = {"\\": "\\", "%": "%", "&": "&", '"': '"', "O": "Ø", "o": "ø"}
ESCAPE = re.compile(
    r"(\{)?\\(?P<code>u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[0-3][0-7]{2}|[\\%&]|.[A-Za-z]?)"
    r"(?(1)\}|(?:\{\})?)|&#?\w{1,30};"
)


def unescape(text: str) -> str:
    """Decode mnemonics, entities and numbers. What is none of them stays as it is."""
    return ESCAPE.sub(lambda found: _decode(found) or found[0], text)


def _decode(escape: re.Match[str]) -> str | None:
    if (code := escape["code"]) is None:
        return html.unescape(escape[0])
    if code in LETTERS:
        return LETTERS[code]
    if len(code) > 2:
        number = int(code, 8) if code.isdigit() else int(code[1:], 16)
        return chr(number) if number <= sys.maxunicode else None
    sign, letter = code[0], code[1:]
    with suppress(KeyError):
        accent = unicodedata.lookup(f"COMBINING {ACCENTS[sign]}")
        if letter and len(accented := unicodedata.normalize("NFC", letter + accent)) == 1:
            return accented
    return SIGNS[sign] + letter if sign in SIGNS else None
