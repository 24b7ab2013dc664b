"""The music of kern: a column, or spine, for each staff, and a line for each moment.

A spine may split into several voices and join again. A line lasts until the next note of any spine
ends, so a voice that is written short or left empty cannot put the others out of step.
"""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

from indexer.scores.limits import MAX_PARTS, MAX_PASSES, check_limit
from indexer.scores.repeats import Mark, Sign, Span
from indexer.scores.sheet import (
    MIDDLE_OCTAVE,
    REST,
    SLACK,
    Metre,
    Sheet,
    Staff,
    Written,
    dotted,
    make_metre,
)

DURATION = re.compile(r"(\d{1,9})(?:%(\d{1,9}))?")
PITCH = re.compile(r"([a-gA-G])\1*")
METRE = re.compile(r"\*M([\d+]+)/(\d+)")
TEMPO = re.compile(r"\*MM(\d{1,4}(?:\.\d+)?)")
SUNG = ("**text", "**silbe")


@dataclass
class _Spine:
    kind: str = ""
    staff: Staff | None = None
    busy_until: float = 0.0


class Spines:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._spines: list[_Spine] = []
        self._now = self._bar_start = 0.0
        self._metre: Metre | None = None
        self._sections: dict[str, float] = {}
        self._expansion: list[str] = []

    def read(self, tokens: list[str]) -> None:
        """Take in one line."""
        check_limit(max(len(tokens), len(self._spines)), MAX_PARTS, "spines", self._sheet.file)
        if tokens[0].startswith("*"):
            self._spines += [_Spine() for _ in tokens[len(self._spines) :]]
            for spine, token in zip(self._spines, tokens, strict=False):
                self._interpret(spine, token)
            self._spines = _rearranged(self._spines, tokens)
        elif tokens[0].startswith("="):
            self._bar(tokens[0])
        else:
            self._moment(tokens)

    def finish(self) -> Sheet:
        self._bar("=")
        self._sheet.staves.reverse()  # The lowest stands on the left.
        self._sheet.order = self._expanded()
        return self._sheet

    def _interpret(self, spine: _Spine, token: str) -> None:
        if token.startswith("**"):
            spine.kind, spine.staff = token, self._sheet.add_staff() if token == "**kern" else None
        elif token.startswith('*I"') and spine.staff:
            spine.staff.name = token[3:]
        elif token.startswith("*>["):
            self._expansion = token[3:].rstrip("]").split(",")
        elif token.startswith("*>") and "[" not in token:
            self._sections.setdefault(token[2:], self._now)
        elif tempo := TEMPO.match(token):
            self._sheet.bpm[self._now] = float(tempo[1])
        elif metre := METRE.match(token):
            self._metre = self._sheet.bars[self._bar_start] = make_metre(*metre.groups())

    def _bar(self, token: str) -> None:
        self._sheet.count()
        self._bar_start = self._now
        self._sheet.bars[self._now] = self._metre
        if ":|" in token or ":!" in token:
            self._sheet.marks.append(Mark(self._now, Sign.END))
        if "|:" in token or "!:" in token:
            self._sheet.marks.append(Mark(self._now, Sign.START))

    def _moment(self, tokens: list[str]) -> None:
        ends = []
        for voice, (spine, token) in enumerate(zip(self._spines, tokens, strict=False)):
            if token != "." and spine.staff:
                spine.busy_until = self._now + self._write(token, spine.staff, voice)
                ends.append(spine.busy_until)
            elif token != "." and spine.kind in SUNG:
                self._sheet.syllables.append(self._now)
        if ends:
            held = (spine.busy_until for spine in self._spines)
            self._now = min(ends + [end for end in held if end > self._now + SLACK])

    def _write(self, chord: str, staff: Staff, voice: int) -> float:
        """Write a note, a rest or a chord, and return its length. A grace note has none."""
        heads = chord.split()
        self._sheet.count(len(heads))
        first = _length(heads[0]) if heads else 0.0
        for head in heads:
            if (length := _length(head) or first) and (pitch := _pitch(head)) is not None:
                tie = "[" in head or "_" in head
                staff.notes.append(Written(self._now, length, pitch, tie, voice))
        return first

    def _expanded(self) -> list[Span] | None:
        """Endings are written as named sections, and a list of their order."""
        starts = [*self._sections.values(), self._now]
        spans = dict(zip(self._sections, pairwise(starts), strict=True))
        if not self._expansion or set(self._expansion) != set(spans):
            return None
        if max(Counter(self._expansion).values()) > MAX_PASSES:
            return None
        return [(0.0, starts[0]), *(spans[section] for section in self._expansion)]


def _rearranged(spines: list[_Spine], tokens: list[str]) -> list[_Spine]:
    """Split, join, add, end and exchange spines."""
    if len(swapped := [place for place, token in enumerate(tokens) if token == "*x"]) == 2:
        left, right = swapped
        spines[left], spines[right] = spines[right], spines[left]
    result: list[_Spine] = []
    for spine, token, before in zip(spines, tokens, ["", *tokens], strict=False):
        if token == before == "*v" and spine.kind == result[-1].kind:
            result[-1].busy_until = max(result[-1].busy_until, spine.busy_until)
        elif token != "*-":
            result += [spine, *{"*^": [replace(spine)], "*+": [_Spine()]}.get(token, [])]
    return result


def _length(head: str) -> float:
    """4 is a quarter note, 3%2 two thirds of a whole note, 0 a breve and 00 a long."""
    duration = DURATION.search(head)
    if duration is None or "q" in head.lower():
        return 0.0
    parts, wholes = int(duration[1]), int(duration[2] or 1)
    return dotted(4 * wholes / parts if parts else 4 * 2 ** len(duration[1]), head.count("."))


def _pitch(head: str) -> float | None:
    """c is middle C, cc the octave above and C the octave below. A hidden rest has none."""
    letters = PITCH.search(head)
    if "r" in head or letters is None:
        return REST if "r" in head and "yy" not in head else None
    octave = len(letters[0]) - 1 if letters[1].islower() else -len(letters[0])
    return MIDDLE_OCTAVE[letters[1].upper()] + 12 * octave + head.count("#") - head.count("-")
