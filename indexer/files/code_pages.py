"""Tell which code page some bytes are in, be they as short as a title.

General detectors need more than a few words. But each legacy code page sets its everyday
characters apart from its rare ones, and text read in the wrong one is full of the rare. The two
Latin pages differ in a few letters only, so there the spelling of each language has to tell.
"""

import re
from itertools import islice

BEYOND_ASCII = re.compile(rb"[ -~]{0,3}[\x80-\xff][^\0\r\n]{0,200}")
"""From just before the first such byte to the end of its line."""
EVIDENCE_RUNS = 200
"""More of those change no verdict."""
UTF_8_ODDS = 4
"""Good characters beyond ASCII for each bad byte. Other encodings seldom reach that by chance."""

CODE_PAGES = ("cp1252", "cp1250", "cp932", "gbk", "cp950", "euc_kr", "cp1251")
"""Western and Central European, Shift-JIS, simplified Chinese, Big5, Korean and Cyrillic.

A tie goes to the first.
"""
EVERYDAY_CODES = {
    "cp932": ((0x8140, 0x8396), (0x889F, 0x9872)),
    "gbk": ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9)),
    "cp950": ((0xA140, 0xA2FE), (0xA440, 0xC67E)),
    "euc_kr": ((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)),
}
"""Punctuation and kana, then the characters that each standard ranks as common."""
STRAY = re.compile(r"(?<![^\0-\x7f])[^\0-\x7f](?=[a-z]{2})")
"""One character within a Latin word, which is an accented letter misread."""
FAVOURITES = frozenset(
    "가거게고그기길꿈나날남내너네노는늘니다대도동들라람랑래러로를름리마만말무바밤별보봄비사상서"
    "세소수스시아야어없에여오요우은을음의이인일자정주지하한해행"
    "爱愛情心我你的花夜月风風雨梦夢歌想星海天人春恋戀别別望念相思等路谁誰是不一小生"
)
"""Frequent in songs. They decide between Chinese and Korean code pages, whose ranges overlap."""

VOWEL = "[aeiouyáéíóúýěůąę]"
SPELLINGS = {
    "cp1252": {
        "French": r"[âçéëîôü]|à\b|(?<![aeo])è(?=[^\Waeiouk]{1,2}e|s\b)"
        r"|ê(?=[lmnptv][eéra]|ts?\b|ch)|(?<=o)ù|œ(?=[iu])|(?<=[aeou])ï|(?<=[cdflmorsu])û",
        "Italian": r"[àéìòù]\b|(?<![aeu])è\b",
        "Catalan": r"[àçéíóúü]|(?<=[^\Waeiouéíú])[èò](?=[^\Waeioukáéíý])|(?<=[rx])ò\b"
        r"|(?<=[aeiou])ï",
        "Spanish": rf"[áéíóúü]|ñ(?={VOWEL})|(?<!\w)[¡¿]|(?<=[\dn])[ªº]\b",
        "Portuguese": r"[áàâçéíóôúü]|ê(?=[ns]|me?\b)|(?<=[cdlvu])ê\b|[ãõ](?=[eo])"
        r"|(?<=[çfhmr])ã(?=s?\b)",
        "German, Dutch": r"[äöüßéë]|(?<=[aeou])ï",
        "Nordic": r"[åäöéóôü]|(?<![aeio])æ(?![aiu]|e(?![nrt]\b))"
        r"|(?<![aiou])ø(?![aií]|e(?![nrt]\b))",
        "Icelandic": r"[áéíóúýö]|(?<![aiou])æ(?![aeu])|\bþ"
        r"|(?<=[aefgioruyáéíóúýæö])ð(?!e|aj)",
    },
    "cp1250": {
        "Polish": rf"[óćśźżł]|(?<=[^\Waeouy])[ąę]|(?<={VOWEL})ń",
        "Czech, Slovak": rf"[áäéíóôúýčšžťľ]|(?<=[bdfmnptv])ě|(?<=[^\Waeiouy])ů|(?<=[dhlstv])[ĺŕ]\B"
        rf"|(?<={VOWEL})[řňď]|[řňď](?={VOWEL})",
        "Hungarian": r"[áéíóöúüőű]",
        "South Slavic": r"[čćđšž]",
        "Romanian": r"[ăâîşţ]",
    },
}
"""The letters of each language beyond ASCII, in the places where it has them."""
LATIN_NOISE = re.compile(
    r"[^\0-\x7f]{5,}|(?<![A-Za-z])[^\0-\x7f]{3,}(?![A-Za-z])|[a-zß-ÿ][À-ÞĄŁŻ]\w*"
)
"""What other scripts look like in a Latin page: accents in long rows, capitals within a word."""
SIGNS = "©®°´‘’„“”«»–—…№"
SIGN = re.compile(rf"(?<![^\0-\x7f])[{SIGNS}]|[{SIGNS}](?![^\0-\x7f])")
CYRILLIC_WORD = re.compile(r"\b(?:[А-ЯЁІЇЄЂЈЉЊЋЏ]?[а-яёіїєґўђјљњћџ]+|[А-ЯЁ]+)\b")
"""A whole word, capitalised as words are."""


def guess_encoding(data: bytes) -> str:
    """UTF-8 if the bytes allow it, but for a stray one, else the likeliest of `CODE_PAGES`."""
    sound = data.decode("utf-8", "ignore")
    strays = len(data) - len(sound.encode())
    if len(sound) - len(sound.encode("ascii", "ignore")) >= UTF_8_ODDS * strays:
        return "utf-8"
    evidence = b"\n".join(run[0] for run in islice(BEYOND_ASCII.finditer(data), EVIDENCE_RUNS))
    return max(CODE_PAGES, key=lambda page: _plausibility(evidence.decode(page, "replace"), page))


def _plausibility(text: str, page: str) -> tuple[float, int]:
    """The share of everyday characters among those beyond ASCII, then the number of favourites."""
    foreign = [character for character in text if not character.isascii()]
    if page in EVERYDAY_CODES:
        codes = [
            int.from_bytes(character.encode(page, "ignore")) for character in STRAY.sub("", text)
        ]
        everyday = sum(low <= code <= high for code in codes for low, high in EVERYDAY_CODES[page])
    elif page in SPELLINGS:
        lines = LATIN_NOISE.sub("", text).lower().split("\n")
        everyday = sum(_well_spelt(line, page) + len(SIGN.findall(line)) for line in lines)
    else:
        everyday = sum(map(len, CYRILLIC_WORD.findall(text) + SIGN.findall(text)))
    return everyday / max(len(foreign), 1), sum(character in FAVOURITES for character in foreign)


def _well_spelt(line: str, page: str) -> int:
    """The letters that fit the language which fits best. A list of songs mixes languages."""
    return max(len(re.findall(spelling, line)) for spelling in SPELLINGS[page].values())
