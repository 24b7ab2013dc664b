"""Decode text whose encoding is not stated, be it as short as a title.

General detectors need more than a few words. But each legacy code page sets its everyday
characters apart from its rare ones, and text read in the wrong one is full of the rare.
"""

import codecs
import re
from contextlib import suppress
from itertools import islice

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}

BEYOND_ASCII = re.compile(rb"[ -~]?[\x80-\xff][^\0\r\n]{0,200}")
"""From just before the first such byte to the end of its line."""
EVIDENCE_RUNS = 200
"""More of those change no verdict."""

CODE_PAGES = ("cp1252", "cp932", "gbk", "cp950", "euc_kr", "cp1251")
"""Western, Shift-JIS, simplified Chinese, Big5, Korean and Cyrillic. A tie goes to the first."""
EVERYDAY_CODES = {
    "cp932": ((0x8140, 0x8396), (0x889F, 0x9872)),
    "gbk": ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9)),
    "cp950": ((0xA140, 0xA2FE), (0xA440, 0xC67E)),
    "euc_kr": ((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)),
}
"""Punctuation and kana, then the characters that each standard ranks as common."""
EVERYDAY_SPELLING = {
    # Accented letters stand alone or in pairs, and typographic signs alone.
    "cp1252": re.compile(
        r"(?<![^\0-\x7f])(?:[ß-öø-ÿœ]{1,2}|[À-ÖØ-ÝŒ][À-ÖØ-öø-ÿ]?|[©®°´‘’“”«»–—…¡¿])(?![^\0-\x7f])"
    ),
    # Whole words, capitalised as words are.
    "cp1251": re.compile(r"\b(?:[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁ]+)\b"),
}
FAVOURITES = frozenset(
    "가거게고그기길꿈나날남내너네노는늘니다대도동들라람랑래러로를름리마만말무바밤별보봄비사상서"
    "세소수스시아야어없에여오요우은을음의이인일자정주지하한해행"
    "爱愛情心我你的花夜月风風雨梦夢歌想星海天人春恋戀别別望念相思等路谁誰是不一小生"
)
"""Frequent in songs. They decide between Chinese and Korean code pages, whose ranges overlap."""


def decode_text(data: bytes) -> str:
    """A whole text file, in Unicode or in the code page that it reads best in."""
    text = decode_unicode(data)
    return data.decode(guess_encoding(data), "replace") if text is None else text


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


def guess_encoding(data: bytes) -> str:
    """UTF-8 if the bytes allow it, else the likeliest of `CODE_PAGES`."""
    with suppress(UnicodeDecodeError):
        data.decode("utf-8")
        return "utf-8"
    evidence = b"\n".join(run[0] for run in islice(BEYOND_ASCII.finditer(data), EVIDENCE_RUNS))
    return max(CODE_PAGES, key=lambda page: _plausibility(evidence.decode(page, "replace"), page))


def _plausibility(text: str, page: str) -> tuple[float, int]:
    """The share of everyday characters among those beyond ASCII, then the number of favourites."""
    foreign = [character for character in text if not character.isascii()]
    if page in EVERYDAY_SPELLING:
        everyday = sum(map(len, EVERYDAY_SPELLING[page].findall(text)))
    else:
        codes = [int.from_bytes(character.encode(page, "ignore")) for character in foreign]
        everyday = sum(low <= code <= high for code in codes for low, high in EVERYDAY_CODES[page])
    return everyday / max(len(foreign), 1), sum(character in FAVOURITES for character in foreign)
