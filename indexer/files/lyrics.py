"""A song's words as lines, from plain text, from LRC or from timed syllables."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import islice

from indexer.files.titles import MAX_CHARACTERS, clean
from schemas.song import Lyric

MAX_LINES = 5000
"""An opera's libretto."""
TIME = r"(\d{1,4}):(\d{1,2})(?:[.:,](\d{1,3}))?"
LINE_TIME = re.compile(rf"\s*\[{TIME}\]")
WORD_TIME = re.compile(rf"[<\[]{TIME}[>\]]")
HEADING = re.compile(r"\s*\[(ti|ar|al|au|by|re|ve|la|id|tool|length|offset|#):.*\]\s*", re.I)
OFFSET_MS = re.compile(r"\[offset: *([+-]?\d{1,7}) *\]", re.IGNORECASE)
"""By how much all lines come sooner than their times say."""


def parse_lyrics(text: str) -> tuple[Lyric, ...]:
    """LRC gives its timed lines in the order that they are sung, and other text all its lines.

    Lines of one time, such as a line and its translation, are one. An empty one ends the last.
    """
    lines = [line for line in text.splitlines()[: 2 * MAX_LINES] if not HEADING.fullmatch(line)]
    sooner_s = int(offset[1]) / 1000 if (offset := OFFSET_MS.search(text)) else 0
    timed = ((time_s, line) for line in lines for time_s in _times_s(line))
    sung: defaultdict[float, dict[str | None, None]] = defaultdict(dict)
    words_of = cache(lambda line: clean(WORD_TIME.sub("", line)))
    for time_s, line in islice(timed, MAX_LINES):
        sung[time_s][words_of(line)] = None
    in_order: list[Lyric] = []
    for time_s in sorted(sung):
        if (words := " / ".join(filter(None, sung[time_s]))) or (in_order and in_order[-1].text):
            in_order.append(Lyric(round(max(time_s - sooner_s, 0), 3), words))
    plain = (Lyric(None, line) for line in map(clean, lines) if line and not _times_s(line))
    return tuple(in_order or islice(plain, MAX_LINES))


def join_syllables(syllables: Iterable[tuple[float, str]]) -> tuple[Lyric, ...]:
    """Lines from syllables with their times in seconds. A line feed in a syllable ends a line."""
    lines: list[Lyric] = []
    start_s, text = 0.0, ""
    for time_s, syllable in (*syllables, (0.0, "\n")):
        for number, piece in enumerate(syllable.split("\n")):
            if number and (words := clean(text)):
                lines.append(Lyric(round(start_s, 3), words))
            if number or not text.strip():
                start_s, text = time_s, ""
            text = (text + piece)[:MAX_CHARACTERS]
    return tuple(lines[:MAX_LINES])


def _times_s(line: str) -> list[float]:
    """A refrain is written once, after each of its times."""
    times_s, position = [], 0
    while stamp := LINE_TIME.match(line, position):
        times_s.append(60 * int(stamp[1]) + float(f"{stamp[2]}.{stamp[3] or 0}"))
        position = stamp.end()
    return times_s
