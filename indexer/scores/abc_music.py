"""The lines of music of one ABC voice, written onto a sheet symbol by symbol.

What does not change the tune is passed over: chord names, decorations, grace notes, slurs, and
whatever is no ABC at all.
"""

import re
from dataclasses import dataclass, field, replace

from indexer.scores.abc_fields import ACCIDENTALS, Setting, quarters_a_minute
from indexer.scores.limits import MAX_PASSES
from indexer.scores.repeats import Mark, Sign, parse_passes
from indexer.scores.sheet import MIDDLE_OCTAVE, REST, Metre, Sheet, Written, bar_length

SYMBOL = re.compile(
    r'"[^"]*"|![^!\s|]*!|\+[^+\s|]*\+|\{[^{}]*\}'
    r"|(?P<ending>(?:\[ ?|(?<=[|:])|(?<=\|\]))\d[\d,-]*)"
    r"|(?P<bar>(?::{1,9} ?)?\[?\|(?:\[?\||\])*:*|:{2,}|:\])"
    r"|(?P<overlay>\(&|&\)|&)"
    r"|(?P<tuplet>\([2-9](?::\d{0,2}){0,2})"
    r"|(?P<broken>>{1,3}|<{1,3})|(?P<tie>-)|(?P<chord>\[(?=[^\[\]|]*\]))"
    r"|(?P<note>(?:(?P<accidental>\^\^|__|[_=^])?(?P<letter>[A-Ga-g])(?P<octaves>[,']*)"
    r"|(?P<rest>[zxZX])|\])(?P<times>\d{0,9})(?P<slashes>/{0,9})(?P<divisor>\d{0,9}))"
)
IN_THE_TIME_OF = {2: 3, 3: 2, 4: 3, 6: 2, 8: 3}
"""For tuplets. Those of 5, 7 and 9 take the time of three in compound metres, and else of two."""
MAX_CHORD = 12
"""More heads than two hands can play are left out."""
DOUBLE_BAR = re.compile(r"\|\||\[\|(?!\])|(?<!\[)\|\]")


@dataclass
class _Head:
    natural: int
    """The pitch of its letter and octave."""
    accidental: int
    pitch: int
    tie: bool = False


@dataclass
class _Event:
    """A note, a chord or a rest. It waits to be written, as a later sign may stretch or tie it."""

    length: float = 0.0
    heads: list[_Head] = field(default_factory=list)
    printed_rest: bool = False


class Voice:
    def __init__(self, sheet: Sheet, setting: Setting) -> None:
        self.marks: list[Mark] = []
        self.bars: dict[float, Metre | None] = {0.0: setting.metre}
        self._sheet, self._staff, self._setting = sheet, sheet.add_staff(setting.name), setting
        self._now = self._bar_start = 0.0
        self._event = _Event()
        self._chord: _Event | None = None
        self._accidentals: dict[int, int] = {}  # Those of this bar.
        self._latest: dict[int, list[_Head]] = {}  # By layer, for ties.
        self._tuplet: list[float] = []  # A factor for each note that is still to come.
        self._broken = 1.0
        self._layer = 0  # Which of the voices that `&` lays over each other is being read.
        self._layers_end = 0.0
        self._layers_start: float | None = None  # Within `(&` and `&)`, which span bars.

    def read_field(self, letter: str, value: str) -> None:
        self._setting = self._setting.after(letter, value)
        self._staff.name = self._setting.name
        if letter == "K":
            self._accidentals.clear()
        elif letter == "M" and self._position == self._bar_start:
            self.bars[self._bar_start] = self._setting.metre
        elif letter == "Q" and (bpm := quarters_a_minute(value, self._setting.unit_length)):
            self._sheet.bpm[self._position] = bpm

    def read_music(self, line: str) -> None:
        for symbol in SYMBOL.finditer(line):
            match symbol.lastgroup:
                case "note":
                    self._note(symbol)
                case "bar":
                    self._bar(symbol[0])
                case "chord":
                    self._chord = _Event()
                case "tie":
                    for head in self._chord.heads[-1:] if self._chord else self._event.heads:
                        head.tie = True
                case "broken" if self._broken == 1:
                    short = 0.5 ** len(symbol[0])
                    self._broken = short if ">" in symbol[0] else 2 - short
                    self._event.length *= 2 - self._broken
                case "tuplet":
                    self._start_tuplet(*symbol[0][1:].split(":"))
                case "ending":
                    self.marks.append(Mark(self._position, Sign.ENDING, parse_passes(symbol[0])))
                case "overlay":
                    self._overlay(symbol[0])
        self._chord = None

    def finish(self) -> None:
        self._bar("|")
        self._write()

    @property
    def _position(self) -> float:
        return self._now + self._event.length

    def _note(self, symbol: re.Match[str]) -> None:
        """A note, a rest, or the bracket that closes a chord, each with its length."""
        self._sheet.count()
        divisor = int(symbol["divisor"] or 0) or 2 ** len(symbol["slashes"])
        factor = int(symbol["times"] or 1) / divisor
        length = factor * self._setting.unit_length
        if symbol["letter"] and self._chord:
            self._chord.heads = [*self._chord.heads, self._head(symbol)][-MAX_CHORD:]
            self._chord.length = self._chord.length or length
        elif symbol["letter"]:
            self._begin(_Event(length, [self._head(symbol)]))
        elif symbol["rest"] and not self._chord:
            length = factor * bar_length(self._setting.metre) if symbol["rest"] in "ZX" else length
            self._begin(_Event(length, printed_rest=symbol["rest"] in "zZ"))
        elif self._chord and not symbol["rest"]:
            self._begin(replace(self._chord, length=self._chord.length * factor))
            self._chord = None

    def _head(self, symbol: re.Match[str]) -> _Head:
        """The accidental is the note's own, or that of a tie, of the bar or of the key."""
        letter, octaves, setting = symbol["letter"], symbol["octaves"], self._setting
        octave = letter.islower() + octaves.count("'") - octaves.count(",")
        natural = MIDDLE_OCTAVE[letter.upper()] + 12 * octave
        reach = natural if setting.accidentals == "octave" else natural % 12
        before = self._event.heads if self._event.length else self._latest.get(self._layer, [])
        if symbol["accidental"]:
            accidental = ACCIDENTALS[symbol["accidental"]]
            if setting.accidentals != "not":
                self._accidentals[reach] = accidental
        else:
            tied = (head for head in before if head.tie and head.natural == natural)
            untied = self._accidentals.get(reach, setting.key.get(letter.upper(), 0))
            accidental = next((head.accidental for head in tied), untied)
        return _Head(natural, accidental, natural + accidental + setting.shift)

    def _begin(self, event: _Event) -> None:
        self._write()
        event.length *= self._broken * (self._tuplet.pop() if self._tuplet else 1)
        self._event, self._broken = event, 1.0

    def _write(self) -> None:
        event, self._event = self._event, _Event()
        if not event.length:
            return
        heads = [(REST, False)] if event.printed_rest else [(h.pitch, h.tie) for h in event.heads]
        for pitch, tie in () if self._setting.percussion else heads:
            self._staff.notes.append(Written(self._now, event.length, pitch, tie, self._layer))
        self._latest[self._layer] = event.heads
        self._now += event.length

    def _start_tuplet(self, notes: str, time: str = "", affected: str = "") -> None:
        beats = self._setting.metre[0] if self._setting.metre else 4
        usual = IN_THE_TIME_OF.get(int(notes), 3 if beats in (6, 9, 12) else 2)
        self._tuplet = [int(time or usual) / int(notes)] * int(affected or notes)

    def _overlay(self, sign: str) -> None:
        self._write()
        if sign == "(&":
            self._layers_start = self._now
        elif sign == "&":
            self._layers_end = self._layers_end if self._layer else self._now
            self._now = self._bar_start if self._layers_start is None else self._layers_start
            self._layer += 1
            self._accidentals.clear()
        else:
            self._layers_start = None
            self._end_layers()

    def _end_layers(self) -> None:
        if self._layer:
            self._write()
            self._now, self._layer = self._layers_end, 0

    def _bar(self, sign: str) -> None:
        self._sheet.count()
        self._accidentals.clear()
        if self._layers_start is None:
            self._end_layers()
        self._bar_start = now = self._position
        self.bars[now] = self._setting.metre
        if sign.startswith(":"):
            colons = len(sign) - len(sign.lstrip(":")) if "|" in sign else 1
            self.marks.append(Mark(now, Sign.END, (min(colons + 1, MAX_PASSES),)))
        if sign.endswith(":"):
            self.marks.append(Mark(now, Sign.START))
        if DOUBLE_BAR.search(sign):
            self.marks.append(Mark(now, Sign.DOUBLE_BAR))
