"""Staff notation in quarter notes, and how it is played: repeats taken and ties joined."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indexer.scores.limits import MAX_NOTATED_NOTES, MAX_PARTS, check_limit
from indexer.scores.repeats import Mark, Span, play_order
from indexer.scores.score import Bar, Clock, Part, Score, make_clock
from schemas.melody import Floats, Ints, Notes, make_notes

DEFAULT_BPM, MIN_BPM = 120.0, 1.0
SLACK = 1e-4
"""Quarter notes or seconds: what sums of triplets may be off by."""
MAX_VOICES = 4
"""On one staff in one bar. Lower ones are left out."""
REST = math.nan
MIDDLE_OCTAVE = dict(zip("CDEFGAB", (60, 62, 64, 65, 67, 69, 71), strict=True))

Metre = tuple[int, int]
"""A time signature."""


class Written(NamedTuple):
    """One note head, or a rest that is printed."""

    offset: float
    length: float
    pitch: float
    tie: bool = False
    """Whether a tie leads from it to the next."""
    voice: int = 0


@dataclass
class Staff:
    name: str = ""
    notes: list[Written] = field(default_factory=list)


@dataclass
class Sheet:
    file: str
    """What messages call it."""
    staves: list[Staff] = field(default_factory=list)
    bpm: dict[float, float] = field(default_factory=dict)
    """Quarter notes a minute, by offset."""
    bars: dict[float, Metre | None] = field(default_factory=dict)
    """The metre at each bar line, from the start of the first bar to the end of the last."""
    marks: list[Mark] = field(default_factory=list)
    order: list[Span] | None = None
    """The order of play, where the file spells it out."""
    syllables: list[float] = field(default_factory=list)
    symbols: int = 0

    def add_staff(self, name: str = "") -> Staff:
        self.staves.append(Staff(name))
        check_limit(len(self.staves), MAX_PARTS, "staves or voices", self.file)
        return self.staves[-1]

    def count(self, symbols: int = 1) -> None:
        """Keep within the limit on notes, rests and bars."""
        self.symbols += symbols
        check_limit(self.symbols, MAX_NOTATED_NOTES, "notes", self.file)


def make_metre(beats: str, unit: str) -> Metre | None:
    """A time signature from its two numbers, of which the upper may be a sum such as 3+2."""
    upper, lower = (sum(map(int, re.findall(r"\d{1,3}", text))) for text in (beats, unit))
    return (upper, lower) if upper and lower else None


def bar_length(metre: Metre | None) -> float:
    beats, unit = metre or (4, 4)
    return 4 * beats / unit


def dotted(length: float, dots: int) -> float:
    return length * (2 - 0.5**dots)


def perform(sheet: Sheet) -> Score:
    tempos = {0.0: DEFAULT_BPM} | {at: bpm for at, bpm in sheet.bpm.items() if bpm >= MIN_BPM}
    clock = make_clock({offset: 60 / bpm for offset, bpm in tempos.items()})
    timeline = _Timeline(sheet.order or play_order(sheet.marks), clock)
    bar_lines = np.array(sorted(sheet.bars))
    parts = [
        Part(notes, staff.name)
        for staff in sheet.staves
        if len(notes := _play(_upper_voice(staff.notes, bar_lines), timeline))
    ]
    _, syllables_s = timeline.unfold(sheet.syllables)
    return Score(parts, syllables_s=syllables_s.tolist(), bars=_bars(sheet, timeline))


class _Timeline:
    """From where things are written to when they are heard."""

    def __init__(self, spans: list[Span], clock: Clock) -> None:
        self.clock = clock
        self._spans = np.array(spans)
        spans_s = clock(self._spans)
        self._delays_s = np.cumsum([0, *np.diff(spans_s[:-1]).ravel()]) - spans_s[:, 0]

    def unfold(self, offsets: ArrayLike) -> tuple[Ints, Floats]:
        """Which of the offsets are played, in order, and when."""
        written = np.asarray(offsets, float)
        order = np.argsort(written, kind="stable")
        first, stop = np.searchsorted(written[order], self._spans - SLACK).T
        counts = stop - first
        played = order[np.arange(counts.sum()) + np.repeat(stop - np.cumsum(counts), counts)]
        delays_s = np.repeat(self._delays_s, counts)
        return played, np.maximum(self.clock(written[played]) + delays_s, 0)


def _upper_voice(notes: list[Written], bar_lines: Floats) -> list[Written]:
    """In each bar the highest voice of a staff. Lower ones only fill what it leaves blank."""
    if len({note.voice for note in notes}) > 1:
        bars: dict[int, dict[int, list[Written]]] = defaultdict(lambda: defaultdict(list))
        numbers = np.searchsorted(bar_lines, [note.offset + SLACK for note in notes])
        for number, note in zip(numbers.tolist(), notes, strict=True):
            bars[number][note.voice].append(note)
        notes = [note for voices in bars.values() for note in _uncovered(list(voices.values()))]
    return [note for note in notes if not math.isnan(note.pitch)]


def _uncovered(voices: list[list[Written]]) -> list[Written]:
    kept, *lower = sorted(voices, key=_height, reverse=True)[:MAX_VOICES]
    for voice in lower:
        starts, lengths = np.array(sorted(note[:2] for note in kept)).T
        covered_until = np.maximum.accumulate([-math.inf, *(starts + lengths)])
        offsets = np.array([note.offset for note in voice]) + SLACK
        free = offsets > covered_until[np.searchsorted(starts, offsets)]
        kept = kept + [note for note, is_free in zip(voice, free, strict=True) if is_free]
    return kept


def _height(voice: list[Written]) -> float:
    pitches = [note.pitch for note in voice if not math.isnan(note.pitch)]
    return sum(pitches) / len(pitches) if pitches else -math.inf


def _play(notes: list[Written], timeline: _Timeline) -> Notes:
    """Ties are joined as they are heard, so that one may lead into any of several endings."""
    offset, length, pitch, tie, _ = np.array(notes, float).reshape(-1, len(Written._fields)).T
    played, onset_s = timeline.unfold(offset)
    stop_s = onset_s + (timeline.clock(offset + length) - timeline.clock(offset))[played]
    rows: list[list[float]] = []
    tied: dict[float, list[float]] = {}
    for start, stop, key, goes_on in np.c_[onset_s, stop_s, pitch[played], tie[played]].tolist():
        if (row := tied.pop(key, None)) and abs(row[1] - start) < SLACK:
            row[1] = stop
        else:
            rows.append(row := [start, stop, key])
        if goes_on:
            tied[key] = row
    onset_s, stop_s, pitch = np.array(rows).reshape(-1, 3).T
    return make_notes(onset_s, stop_s - onset_s, pitch)


def _bars(sheet: Sheet, timeline: _Timeline) -> Iterator[Bar]:
    lines = sorted(sheet.bars)
    lengths_s = np.diff(timeline.clock(lines))
    for number, start_s in zip(*timeline.unfold(lines[:-1]), strict=True):
        if (metre := sheet.bars[lines[number]]) and lengths_s[number] > SLACK:
            yield Bar(float(start_s), float(start_s + lengths_s[number]), *metre)
