"""Tell a song's title from what editors and sequencers leave in its place."""

import os
import re
import unicodedata
from pathlib import PurePath

INSTRUMENTS = (
    "piano|keyboard|organ|synth|strings?|violin|viola|cello|guitar?|gtr|bass|drums?|percussion|"
    "flute|oboe|clarinet|sax|saxophone|trumpet|horn|brass|harp|harpsichord|choir|pad|acoustic|"
    "electric|grand|soprano|alto|tenor|voice|vocals?|lead|melody|solo|chords?|accompaniment|"
    "right|left|hand|rh|lh"
)
PLACEHOLDERS = (
    "untitled|unnamed|unknown|noname|no|name|none|title|new|default|my|song|score|music|music21|"
    "fragment|composer|arranger|sequence|seq|track|trk|staff|part|channel|chan|ch|instrument|"
    "midi|gm|gs|xg|out|file|export|tempo|conductor|control|master|main|major|system|setup|reset|"
    "meta|time|signature|map|marker|words|lyrics?|soft|karaoke|winjammer|demo|"
    "spur|piste|pista|traccia|sans|titre|ohne|titel|unbenannte?|sin|sem|senza|título|titolo|"
    "partitu(?:u?r|ra)|partytura|partition|spartito|naamlo(?:os|ze)|namnlös|uden|uten|tittel|"
    "nimetön|névtelen|bez|tytułu|názvu|без|названия|безымянная|партитура|"
    "komponist|arrangeur|composit(?:eur|ore?)|arreglista|arranjador|arrangiatore|"
    "無題(?:のスコア)?|未命名(?:[乐樂][谱譜])?|无标题|タイトル|トラック|제목|없[음는]|악보"
)
JUNK = re.compile(f"{INSTRUMENTS}|{PLACEHOLDERS}|[a-z]")
"""A word that says nothing about which song it is."""
NOT_A_TITLE = re.compile(
    r"^(copyright|\(c\)|©|(sequenced|generated|created|arranged) (by|with))|https?:|www\.|\S@\S+\."
    r"|\.(midi?|kar|xml|mxl|musicxml|abc|krn)$"
)
MAX_CHARACTERS = 200
YEAR = re.compile(r"(?<!\d)(1\d{3}|20\d\d)(?:\d{4})?(?!\d)")
"""Alone, or before the month and the day."""


def clean(text: str | None) -> str | None:
    """One trimmed line of printable text with composed accents, or None if nothing is left."""
    start = unicodedata.normalize("NFC", (text or "")[: 10 * MAX_CHARACTERS])
    printable = "".join(character if character.isprintable() else " " for character in start)
    return " ".join(printable.split())[:MAX_CHARACTERS] or None


def meaningful(text: str | None) -> str | None:
    """A cleaned name, unless it is a credit, a file name, or only words like `Track 1`."""
    name = clean(text)
    if name is None or NOT_A_TITLE.search(name.lower()):
        return None
    return None if all(map(JUNK.fullmatch, re.findall(r"[^\W\d_]+", name.lower()))) else name


def title_of_file(path: str | os.PathLike[str]) -> str:
    """A file's name without its suffix, and with the accents composed that a Mac keeps apart."""
    return unicodedata.normalize("NFC", PurePath(path).stem)


def year_in(date: str | None) -> int | None:
    """The year of a date, however that is written."""
    found = YEAR.search(date or "")
    return int(found[1]) if found else None
