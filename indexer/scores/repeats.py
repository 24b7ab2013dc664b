"""The order in which a sheet is played, from its repeat signs and numbered endings.

Signs are read as a musician reads them: a missing start is supplied, and a missing last ending is
whatever follows. Jumps such as da capo are not taken, since they add no new passage.
"""

import math
import re
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from indexer.scores.limits import MAX_PASSES

Span = tuple[float, float]
"""From one offset to another, in quarter notes."""


class Sign(IntEnum):
    """In the order that they take effect where they coincide."""

    END = 0
    ENDING_STOP = 1
    DOUBLE_BAR = 2
    """In ABC, where a repeat without a start goes back to."""
    START = 3
    ENDING = 4


class Mark(NamedTuple):
    offset: float
    sign: Sign
    passes: tuple[int, ...] = ()
    """For an ending, those on which it is played. For an end, the last, if not the second."""


def parse_passes(text: str) -> tuple[int, ...]:
    """Numbers and ranges, as in `1,3` or `1-3`."""
    ranges = re.findall(r"(\d{1,3})(?:\s*[-–]\s*(\d{1,3}))?", text[:100])
    numbers = {n for first, last in ranges for n in range(int(first), int(last or first) + 1)}
    return tuple(sorted({min(max(number, 1), MAX_PASSES) for number in numbers}))


@dataclass
class _Ending:
    start: float
    passes: tuple[int, ...]
    stop: float | None = None
    repeats: bool = False


@dataclass
class _Player:
    spans: list[Span] = field(default_factory=list)
    start: float = 0.0
    """Of the passage in hand. All before it has been played."""
    opened: bool = False
    """Whether a sign marks that start."""
    endings: list[_Ending] = field(default_factory=list)

    def meet(self, mark: Mark) -> None:
        if self.endings and not self._continues_endings(mark):
            self.play_endings(mark.offset)
        if mark.sign is Sign.ENDING:
            self.endings.append(_Ending(mark.offset, mark.passes))
        elif self.endings:
            self.endings[-1].stop = mark.offset
            self.endings[-1].repeats |= mark.sign is Sign.END
        elif mark.sign is Sign.END:
            self._play(mark.offset, times=max(mark.passes, default=2))
        elif mark.sign is Sign.START or (mark.sign is Sign.DOUBLE_BAR and not self.opened):
            self._play(mark.offset, times=1)
            self.opened = mark.sign is Sign.START

    def play_endings(self, limit: float) -> None:
        """Play the passage with each ending. A last one left open is as long as the first."""
        first, last = self.endings[0], self.endings[-1]
        stops = [ending.start for ending in self.endings[1:]]
        if last.stop is not None:
            stops.append(last.stop)
        elif stops:
            stops.append(min(last.start + stops[0] - first.start, limit))
        else:  # A lone number, with no sign to go back from.
            self.endings = []
            return
        by_pass = {
            number: (ending.start, stop)
            for ending, stop in zip(self.endings, stops, strict=True)
            for number in ending.passes
        }
        count = max(by_pass) + (last is first and last.repeats)
        for number in range(1, count + 1):
            self.spans += [(self.start, first.start), by_pass.get(number, (limit, limit))]
        self.start, self.opened, self.endings = stops[-1], False, []

    def _continues_endings(self, mark: Mark) -> bool:
        last = self.endings[-1]
        if mark.sign is Sign.ENDING:
            return not any(set(mark.passes) & set(ending.passes) for ending in self.endings)
        if mark.sign is Sign.START:
            return False
        # The bracket of a first ending may stop short of its repeat sign.
        unfinished = mark.sign is Sign.END and len(self.endings) == 1 and 1 in last.passes
        return last.stop in (None, mark.offset) or (unfinished and not last.repeats)

    def _play(self, stop: float, *, times: int) -> None:
        self.spans += [(self.start, stop)] * times
        self.start, self.opened = stop, False


def play_order(marks: list[Mark]) -> list[Span]:
    """The stretches of a sheet as they follow each other. The last runs to infinity."""
    distinct = {mark._replace(offset=round(mark.offset, 6)) for mark in marks}
    distinct -= {Mark(mark.offset, Sign.ENDING) for mark in distinct}  # They have no number.
    distinct -= {Mark(at, Sign.DOUBLE_BAR) for at, sign, _ in distinct if sign is Sign.ENDING}
    player = _Player()
    for mark in sorted(distinct):
        player.meet(mark)
    if player.endings:
        player.play_endings(math.inf)
    spans = [*player.spans, (player.start, math.inf)]
    return [(start, stop) for start, stop in spans if start < stop]
