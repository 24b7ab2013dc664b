"""MuseScore's own files, `.mscx` and the zipped `.mscz`, of versions 2 to 4.

From version 3 on, each voice of a bar is an element, and tuplets, ties and endings are opened and
closed in place. Before, a bar's voices follow each other, and those things are found by their ids.
"""

import math
from dataclasses import replace
from xml.etree.ElementTree import Element

from indexer.scores.repeats import Mark, Sign, parse_passes
from indexer.scores.score import Score
from indexer.scores.sheet import (
    REST,
    Metre,
    Sheet,
    Written,
    bar_length,
    dotted,
    make_metre,
    perform,
)
from indexer.scores.xml_file import NOTE_VALUES, choose_name, number, parse_xml
from schemas.errors import InputError

ROOT = "museScore"
GRACE = ("acciaccatura", "appoggiatura", "grace")
"""How the tags begin that make a chord a grace note."""
TIMED = ("Chord", "Rest", "RepeatMeasure", "MeasureRepeat")
MAX_TUPLET_DEPTH = 8


def read_musescore(data: bytes, name: str) -> Score:
    root = parse_xml(data, name, "a MuseScore file", (".mscx",))
    if root.tag != ROOT:
        raise InputError(name, f"not a MuseScore file, but XML of the kind {root.tag[:30]}")
    if (score := root.find("Score")) is None:
        raise InputError(name, "too old a MuseScore file: save it anew, or export it as MusicXML")
    sheet = Sheet(name)
    parts = [part for part in score.findall("Part") for _ in part.findall("Staff")]
    for place, staff in enumerate(score.findall("Staff")):
        part = parts[place] if place < len(parts) else Element("Part")
        reader = _Staff(sheet, part, number(score.findtext("Division")) or 480)
        for measure in staff.findall("Measure"):
            if measure.find("multiMeasureRest") is None:  # It only restates the bars that follow.
                reader.read(measure, leads=place == 0)
    filed = {tag.get("name"): tag.text for tag in score.findall("metaTag")}
    printed = {
        text.findtext("style", "").lower(): _words(text)
        for text in reversed(score.findall("Staff/VBox/Text"))
    }
    titles = filed.get("workTitle"), filed.get("movementTitle")
    return replace(
        perform(sheet),
        title=choose_name(printed.get("title"), *titles),
        artist=choose_name(printed.get("composer"), filed.get("composer")),
    )


class _Staff:
    def __init__(self, sheet: Sheet, part: Element, ticks_a_quarter: float) -> None:
        self._sheet, self._ticks_a_quarter = sheet, ticks_a_quarter
        name = part.findtext("Instrument/longName") or part.findtext("trackName", "")
        self._staff = sheet.add_staff(name)
        self._drums = part.findtext("Instrument/useDrumset") == "1"
        self._start = 0.0
        self._metre: Metre | None = None
        self._length = bar_length(None)
        self._tuplets: list[float] = []
        self._tuplet_by_id: dict[str | None, float] = {}
        self._endings: set[str | None] = set()

    def read(self, measure: Element, *, leads: bool) -> None:
        """Write one bar onto the sheet. The first staff sets the bar lines and repeats for all."""
        self._sheet.count()
        if (time := next(measure.iter("TimeSig"), None)) is not None:
            self._metre = make_metre(time.findtext("sigN", ""), time.findtext("sigD", ""))
        self._length = max(4 * number(measure.get("len")), 0) or bar_length(self._metre)
        for voice, elements in enumerate(measure.findall("voice") or [measure]):
            self._voice(elements, voice)
        stop = self._start + self._length
        if leads:
            self._sheet.bars |= {self._start: self._metre, stop: None}
            if measure.find("startRepeat") is not None:
                self._sheet.marks.append(Mark(self._start, Sign.START))
            if (times := measure.findtext("endRepeat")) is not None:
                self._sheet.marks.append(Mark(stop, Sign.END, parse_passes(times)))
        self._start = stop

    def _voice(self, elements: Element, voice: int) -> None:
        now, self._tuplets = self._start, []
        for element in elements:
            if element.tag in TIMED and not any(child.tag.startswith(GRACE) for child in element):
                track = int(number(element.findtext("track"))) % 4
                now += self._chord(element, now, voice + track)
            elif element.tag == "location":
                now = max(now + 4 * number(element.findtext("fractions")), self._start)
            elif element.tag == "tick":
                now = max(number(element.text) / self._ticks_a_quarter, self._start)
            elif element.tag in ("Tuplet", "endTuplet"):
                self._tuplet(element)
            elif element.tag == "Tempo":
                self._sheet.bpm[now] = 60 * number(element.findtext("tempo"))
            else:
                self._ending(element, now)

    def _chord(self, chord: Element, now: float, voice: int) -> float:
        """Write a chord or a rest, and return its length."""
        heads = [note for note in chord.findall("Note") if note.findtext("play") != "0"]
        self._sheet.count(len(heads) or 1)
        value = chord.findtext("durationType", "measure")
        length = self._length if value == "measure" else NOTE_VALUES.get(value, 0.0)
        length = dotted(length, max(int(number(chord.findtext("dots"))), 0))
        length *= self._tuplet_by_id.get(chord.findtext("Tuplet"), math.prod(self._tuplets))
        if self._drums or length == 0:
            return length
        if chord.tag == "Rest" and chord.findtext("visible") != "0":
            self._staff.notes.append(Written(now, length, REST, voice=voice))
        for head in heads:
            tie = next(head.iter("Tie"), None) is not None
            pitch = number(head.findtext("pitch"), REST)
            self._staff.notes.append(Written(now, length, pitch, tie, voice))
        if chord.find("Lyrics") is not None:
            self._sheet.syllables.append(now)
        return length

    def _tuplet(self, element: Element) -> None:
        normal, actual = (number(element.findtext(n)) for n in ("normalNotes", "actualNotes"))
        factor = max(normal, 1) / max(actual, 1)
        if element.tag == "endTuplet":
            del self._tuplets[-1:]
        elif id_ := element.get("id"):
            self._tuplet_by_id[id_] = factor * self._tuplet_by_id.get(element.findtext("Tuplet"), 1)
        elif len(self._tuplets) < MAX_TUPLET_DEPTH:
            self._tuplets.append(factor)

    def _ending(self, element: Element, now: float) -> None:
        if (volta := next(element.iter("Volta"), None)) is not None:
            self._endings.add(volta.get("id"))
            passes = parse_passes(volta.findtext("endings", ""))
            self._sheet.marks.append(Mark(self._start, Sign.ENDING, passes))
        elif element.get("type") == "Volta" or (
            element.tag == "endSpanner" and element.get("id") in self._endings
        ):
            self._sheet.marks.append(Mark(now, Sign.ENDING_STOP))


def _words(text: Element) -> str:
    """Without the tags that format it."""
    return "".join(piece for words in text.findall("text") for piece in words.itertext())
