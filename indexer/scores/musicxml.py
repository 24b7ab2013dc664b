"""MusicXML, plain or compressed, by parts or by time, at the pitch that sounds."""

from collections import defaultdict
from dataclasses import replace
from xml.etree.ElementTree import Element

from indexer.files import meaningful
from indexer.scores.limits import MAX_PARTS, check_limit
from indexer.scores.repeats import Mark, Sign, parse_passes
from indexer.scores.score import Score
from indexer.scores.sheet import (
    MIDDLE_OCTAVE,
    REST,
    Metre,
    Sheet,
    Staff,
    Written,
    bar_length,
    dotted,
    make_metre,
    perform,
)
from indexer.scores.xml_file import NOTE_VALUES, choose_name, number, parse_xml
from schemas.errors import InputError

ROOTS = ("score-partwise", "score-timewise")


def read_musicxml(data: bytes, name: str) -> Score:
    root = parse_xml(data, name, "MusicXML", (".xml", ".musicxml"))
    if root.tag not in ROOTS:
        raise InputError(name, f"not a MusicXML score, but XML of the kind {root.tag[:30]}")
    sheet = Sheet(name)
    names = {part.get("id"): part.findtext("part-name", "") for part in root.iter("score-part")}
    parts: dict[str | None, _Part] = {}
    start = 0.0
    for bar in _bars(root):
        for id_, _ in bar:
            if id_ not in parts:
                parts[id_] = _Part(sheet, names.get(id_, ""))
                check_limit(len(parts), MAX_PARTS, "parts", name)
        reached = max(parts[id_].read(measure, start) for id_, measure in bar)
        sheet.bars[start] = metre = parts[bar[0][0]].metre
        stop = reached if reached > start else start + bar_length(metre)
        sheet.marks += [mark for _, measure in bar for mark in _marks(measure, start, stop)]
        start = stop
    sheet.bars[start] = None
    filed = root.findtext("work/work-title"), root.findtext("movement-title")
    composer = root.findtext("identification/creator[@type='composer']")
    return replace(
        perform(sheet),
        title=choose_name(_credit(root, "title"), *filed) or _largest_print(root),
        artist=choose_name(_credit(root, "composer"), composer),
    )


def _bars(root: Element) -> list[list[tuple[str | None, Element]]]:
    """For each bar, each part's id and its music."""
    if root.tag == "score-timewise":
        bars = [[(p.get("id"), p) for p in bar.findall("part")] for bar in root.findall("measure")]
        return list(filter(None, bars))
    by_place = defaultdict(list)
    for part in root.findall("part"):
        for place, measure in enumerate(part.findall("measure")):
            by_place[place].append((part.get("id"), measure))
    return list(by_place.values())


class _Part:
    def __init__(self, sheet: Sheet, name: str) -> None:
        self.metre: Metre | None = None
        self._sheet, self._name = sheet, name
        self._staves: dict[str, Staff] = {}
        self._divisions, self._transpose = 1.0, 0.0

    def read(self, measure: Element, start: float) -> float:
        """Write one bar onto the sheet, and return the offset that it reaches."""
        self._sheet.count()
        now = onset = reached = start
        for element in measure:
            length = max(number(element.findtext("duration")), 0) / self._divisions
            if element.tag == "note" and element.find("grace") is None:
                if element.find("chord") is None:
                    onset, now = now, now + length
                self._note(element, onset, length)
            elif element.tag in ("forward", "backup"):
                now = now + length if element.tag == "forward" else max(now - length, start)
            elif element.tag == "attributes":
                self._attributes(element)
            elif element.tag in ("direction", "sound") and (bpm := _tempo(element)):
                self._sheet.bpm[now] = bpm
            reached = max(reached, now)
        return reached

    def _attributes(self, element: Element) -> None:
        if (divisions := number(element.findtext("divisions"))) > 1e-3:
            self._divisions = divisions
        if (time := element.find("time")) is not None:
            self.metre = make_metre(time.findtext("beats", ""), time.findtext("beat-type", ""))
        if (shift := element.find("transpose")) is not None:
            octaves = number(shift.findtext("octave-change"))
            self._transpose = number(shift.findtext("chromatic")) + 12 * octaves

    def _note(self, note: Element, onset: float, length: float) -> None:
        self._sheet.count()
        pitch = self._pitch(note)
        if pitch is None or length == 0:
            return
        if (staff := note.findtext("staff", "1")) not in self._staves:
            self._staves[staff] = self._sheet.add_staff(self._name)
        ties = (*note.findall("tie"), *note.iter("tied"))
        tie = any(element.get("type") == "start" for element in ties)
        voice = int(number(note.findtext("voice"), 1))
        self._staves[staff].notes.append(Written(onset, length, pitch, tie, voice))
        if note.find("lyric") is not None:
            self._sheet.syllables.append(onset)

    def _pitch(self, note: Element) -> float | None:
        """Cues, percussion and hidden rests take their time, but are not written down."""
        if note.find("rest") is not None:
            return None if note.get("print-object") == "no" else REST
        pitch = note.find("pitch")
        if pitch is None or note.find("cue") is not None:
            return None
        if (step := MIDDLE_OCTAVE.get(pitch.findtext("step", "").strip())) is None:
            return None
        octaves = number(pitch.findtext("octave"), 4) - 4
        return step + 12 * octaves + number(pitch.findtext("alter")) + self._transpose


def _tempo(element: Element) -> float:
    """Quarter notes a minute as they are meant for playback, else as they are printed, else 0."""
    played = max((number(sound.get("tempo")) for sound in element.iter("sound")), default=0)
    if played or (mark := next(element.iter("metronome"), None)) is None:
        return played
    beat = NOTE_VALUES.get(mark.findtext("beat-unit", ""), 1.0)
    return number(mark.findtext("per-minute")) * dotted(beat, len(mark.findall("beat-unit-dot")))


def _marks(measure: Element, start: float, stop: float) -> list[Mark]:
    marks = []
    for line in measure.findall("barline"):
        offset = start if line.get("location") == "left" else stop
        for repeat in line.findall("repeat"):
            if repeat.get("direction") == "forward":
                marks.append(Mark(offset if line.get("location") else start, Sign.START))
            else:
                marks.append(Mark(offset, Sign.END, parse_passes(repeat.get("times", ""))))
        for ending in line.findall("ending"):
            if ending.get("type") == "start":
                marks.append(Mark(start, Sign.ENDING, parse_passes(ending.get("number", ""))))
            else:
                marks.append(Mark(stop, Sign.ENDING_STOP))
    return marks


def _credit(root: Element, kind: str) -> str | None:
    for credit in root.findall("credit"):
        if kind in (label.text for label in credit.findall("credit-type")):
            return " ".join(words.text or "" for words in credit.findall("credit-words"))
    return None


def _largest_print(root: Element) -> str | None:
    """Older programs do not say which of the texts on the first page is the title."""
    texts = [
        words
        for credit in root.findall("credit")
        if credit.get("page", "1") == "1" and credit.find("credit-type") is None
        for words in credit.findall("credit-words[@font-size]")
    ]
    largest = max(texts, key=lambda words: number(words.get("font-size")), default=None)
    return None if largest is None else meaningful(largest.text)
