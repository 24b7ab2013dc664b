"""MusicXML, plain or compressed, and Humdrum kern, as music21 reads them."""

import io
import re
import zipfile
from typing import Any
from xml.etree import ElementTree

from indexer.files import decode_text, meaningful
from indexer.scores.extra import reading, require_music21
from indexer.scores.limits import (
    MAX_KERN_BARS,
    MAX_NOTATED_NOTES,
    MAX_XML_TAGS,
    check_limit,
    decode_lines,
)
from indexer.scores.score import Score
from indexer.scores.sheet import Sheet, Sign, Written, perform
from schemas.errors import InputError, LimitError
from schemas.limits import MAX_SCORE_BYTES, MB

ZIP = b"PK\x03\x04"
XML_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
XML_NOTE = re.compile(r"<(?:note|measure)[\s>/]")
"""music21 fills an empty measure with a rest."""
KERN_NOTE = re.compile(r"^[!*=].*|([a-gA-Gr]+)", re.MULTILINE)
MANY_STAVES = re.compile(r"<staves>\s*\d{3}")


def read_musicxml(data: bytes, name: str) -> list[Score]:
    require_music21(name, "MusicXML")
    from music21.musicxml.xmlToM21 import MusicXMLImporter

    with reading(name, "MusicXML"):
        text = decode_text(_unzip(data, name) if data.startswith(ZIP) else data)
        check_limit(text.count("<"), MAX_XML_TAGS, "XML tags", name)
        check_limit(len(XML_NOTE.findall(text)), MAX_NOTATED_NOTES, "notes", name)
        if "<!ENTITY" in text or MANY_STAVES.search(text):
            raise InputError(name, "not plain MusicXML: it defines entities or hundreds of staves")
        root = ElementTree.fromstring(XML_DECLARATION.sub("", text))
        if root.tag != "score-partwise":
            raise InputError(name, f"only score-partwise MusicXML is read, not {root.tag[:30]}")
        importer = MusicXMLImporter()
        importer.xmlRootToScore(root, importer.stream)
        return [_score(importer.stream)]


def read_kern(data: bytes, name: str) -> list[Score]:
    require_music21(name, "kern")
    from music21 import converter, stream

    text = decode_lines(data, name)
    notes = sum(found[1] is not None for found in KERN_NOTE.finditer(text))
    check_limit(notes, MAX_NOTATED_NOTES, "notes", name)
    bars = max(piece.count("\n=") for piece in text.split("**kern"))
    check_limit(bars, MAX_KERN_BARS, "bars", name)
    with reading(name, "kern"):
        parsed = converter.parseData(text, format="humdrum")
        return list(map(_score, parsed.scores if isinstance(parsed, stream.Opus) else [parsed]))


def _unzip(data: bytes, name: str) -> bytes:
    """The score that the archive's table of contents names first."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:

        def unpack(member: str) -> bytes:
            with archive.open(member) as file:
                content = file.read(MAX_SCORE_BYTES + 1)
            if len(content) > MAX_SCORE_BYTES:
                raise LimitError(name, f"unpacks to over the limit of {MAX_SCORE_BYTES // MB} MB")
            return content

        if any(entry.compress_type > zipfile.ZIP_DEFLATED for entry in archive.infolist()):
            raise InputError(name, "compressed MusicXML must use deflate")
        contents = ElementTree.fromstring(unpack("META-INF/container.xml"))
        return unpack(contents.findall(".//{*}rootfile")[0].attrib["full-path"])


def _score(score: Any) -> Score:
    sheet = Sheet()
    for part in score.parts:
        _copy_part(part.flatten(), part.partName or "", sheet)
        sheet.signs |= _repeat_signs(part, score)
    about = score.metadata
    title = about and (meaningful(about.title) or meaningful(about.movementName))
    return perform(sheet, title, meaningful(about and about.composer))


def _copy_part(flat: Any, name: str, sheet: Sheet) -> None:
    """Grace notes and chord symbols take no time, and percussion has no pitches."""
    notes = []
    for event in flat.notes.getElementsNotOfClass("Harmony"):
        offset, length = float(event.offset), float(event.quarterLength)
        for head in getattr(event, "notes", [event]):
            if length > 0 and head.isNote:
                tied = head.tie is not None and head.tie.type in ("continue", "stop")
                notes.append(Written(offset, length, head.pitch.ps, tied))
        if event.lyrics:
            sheet.syllables.append(offset)
    sheet.staves.append((name, notes))
    for mark in flat.getElementsByClass("MetronomeMark"):
        if bpm := mark.getQuarterBPM():
            sheet.bpm[float(mark.offset)] = float(bpm)


def _repeat_signs(part: Any, score: Any) -> set[tuple[float, Sign]]:
    brackets = (
        *part.getElementsByClass("RepeatBracket"),
        *score.getElementsByClass("RepeatBracket"),
    )
    first_endings = {id(bracket.getFirst()) for bracket in brackets if 1 in bracket.numberRange}
    signs = set()
    for measure in part.getElementsByClass("Measure"):
        start = measure.offset
        if id(measure) in first_endings:
            signs.add((float(start), Sign.FIRST_ENDING))
        for line in measure.getElementsByClass("Repeat"):
            sign = Sign.START if line.direction == "start" else Sign.END
            signs.add((float(start + measure.elementOffset(line)), sign))
    return signs
