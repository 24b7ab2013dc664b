"""What MusicXML and MuseScore share: XML that may be zipped, its numbers and its titles."""

import io
import re
import zipfile
import zlib
from contextlib import suppress
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from indexer.files import decode_text, meaningful
from indexer.scores.limits import MAX_XML_TAGS, check_limit
from schemas.errors import InputError, LimitError
from schemas.limits import MAX_SCORE_BYTES, MB

ZIP = b"PK\x03\x04"
CONTENTS = "META-INF/container.xml"
ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OverflowError)
DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,50}encoding=["']([\w-]+)""")
MAX_NUMBER = 1e9
NOTE_VALUES = {
    name: 2.0 ** (4 - place)
    for place, name in enumerate(
        ["long", "breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th"]
    )
}
"""In quarter notes."""


def parse_xml(data: bytes, name: str, form: str, suffixes: tuple[str, ...]) -> Element:
    """The root of a score. In a zip, that is the first file with one of the suffixes."""
    if data.startswith(ZIP):
        try:
            data = _unzip(data, name, suffixes)
        except ZIP_DAMAGE as error:
            raise InputError(name, f"not {form} that can be read: its zip is damaged") from error
    try:
        return _parse(data, name)
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(name, f"not {form} that can be read: {error}") from error


def number(text: str | None, otherwise: float = 0.0) -> float:
    """A decimal number or a fraction such as 3/4."""
    upper, _, lower = (text or "").partition("/")
    with suppress(ValueError, ZeroDivisionError):
        if abs(value := float(upper) / float(lower or 1)) < MAX_NUMBER:
            return value
    return otherwise


def choose_name(printed: str | None, *filed: str | None) -> str | None:
    """What is printed on the first page, or what is filed in the score's properties.

    Editors fill the properties with a placeholder in their user's language, and few users look
    there. So the print decides, unless it merely dresses up what is filed.
    """
    names = list(filter(None, map(meaningful, filed)))
    if (shown := meaningful(printed)) is None:
        return next(iter(names), None)
    return next((name for name in names if name.casefold() in shown.casefold()), shown)


def _parse(data: bytes, name: str) -> Element:
    stated = ENCODING.match(data)
    text = decode_text(data, stated=stated[1].decode() if stated else None)
    check_limit(text.count("<"), MAX_XML_TAGS, "XML tags", name)
    if "<!ENTITY" in text:
        raise InputError(name, "not a plain score: it defines XML entities")
    return ElementTree.fromstring(DECLARATION.sub("", text))


def _unzip(data: bytes, name: str, suffixes: tuple[str, ...]) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:

        def unpack(member: str) -> bytes:
            with archive.open(member) as file:
                content = file.read(MAX_SCORE_BYTES + 1)
            if len(content) > MAX_SCORE_BYTES:
                raise LimitError(name, f"unpacks to over the limit of {MAX_SCORE_BYTES // MB} MB")
            return content

        if any(entry.compress_type > zipfile.ZIP_DEFLATED for entry in archive.infolist()):
            raise InputError(name, "a compressed score must use deflate")
        members = sorted(archive.namelist(), key=lambda member: member.count("/"))
        listed = []
        if CONTENTS in members:
            with suppress(ElementTree.ParseError):
                roots = _parse(unpack(CONTENTS), name).findall(".//{*}rootfile")
                listed = [root.get("full-path", "") for root in roots]
        scores = {m for m in members if m.lower().endswith(suffixes) and m != CONTENTS}
        for member in (*listed, *members):
            if member in scores:
                return unpack(member)
    raise InputError(name, "the zip holds no score")
