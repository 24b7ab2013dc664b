"""Staff notation in quarter notes, and how it is played: ties joined and repeats taken."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from indexer.scores.score import Part, Score, make_clock, timed_notes
from schemas.melody import Floats, Ints, Notes

DEFAULT_BPM = 120.0


class Sign(IntEnum):
    """Repeat signs, in the order that they take effect where they coincide."""

    END = 0
    START = 1
    FIRST_ENDING = 2


class Written(NamedTuple):
    """One note head."""

    offset: float
    length: float
    pitch: float
    tied: bool
    """Whether a tie leads to it from the note before."""


@dataclass
class Sheet:
    staves: list[tuple[str, list[Written]]] = field(default_factory=list)
    """The name of each, and its notes in order."""
    bpm: dict[float, float] = field(default_factory=dict)
    """Quarter notes a minute, by offset."""
    signs: set[tuple[float, Sign]] = field(default_factory=set)
    syllables: list[float] = field(default_factory=list)


def perform(sheet: Sheet, title: str | None, artist: str | None) -> Score:
    """Each repeat is taken once. Jumps such as da capo are not: they add no new passage."""
    tempos = {0.0: DEFAULT_BPM} | {offset: bpm for offset, bpm in sheet.bpm.items() if bpm > 0}
    clock = make_clock({offset: 60 / bpm for offset, bpm in tempos.items()})
    spans_s = clock(_spans(sheet.signs)).astype(np.float32)
    parts = [
        Part(_unfold_notes(timed_notes(_join_ties(notes), clock), spans_s), name)
        for name, notes in sheet.staves
        if notes
    ]
    _, syllables_s = _unfold(clock(sheet.syllables).astype(np.float32), spans_s)
    return Score(parts, title, artist, syllables_s.tolist())


def _join_ties(notes: list[Written]) -> list[list[float]]:
    rows: list[list[float]] = []
    latest: dict[float, list[float]] = {}
    for offset, length, pitch, tied in notes:
        if tied and pitch in latest and abs(latest[pitch][1] - offset) < 1e-6:
            latest[pitch][1] = offset + length
        else:
            latest[pitch] = [offset, offset + length, pitch]
            rows.append(latest[pitch])
    return rows


def _spans(signs: set[tuple[float, Sign]]) -> list[tuple[float, float]]:
    """The stretches of the sheet, in the order that they are played."""
    spans: list[tuple[float, float]] = []
    played = start = 0.0
    first_ending = None
    for offset, sign in sorted(signs):
        if sign is Sign.FIRST_ENDING:
            first_ending = first_ending or offset
            continue
        if sign is Sign.END:
            spans += [(played, offset), (start, first_ending or offset)]
            played = offset
        start, first_ending = offset, None
    return [*spans, (played, np.inf)]


def _unfold(times_s: Floats, spans_s: Floats) -> tuple[Ints, Floats]:
    """Which of the written times are played, and when."""
    order = np.argsort(times_s, kind="stable")
    chosen = [order[first:stop] for first, stop in np.searchsorted(times_s[order], spans_s)]
    starts_s = np.cumsum([0, *np.diff(spans_s[:-1]).ravel()])
    delays_s = np.repeat(starts_s - spans_s[:, 0], list(map(len, chosen)))
    played = np.concatenate(chosen)
    return played, times_s[played] + delays_s


def _unfold_notes(notes: Notes, spans_s: Floats) -> Notes:
    played, onset_s = _unfold(notes["onset_s"], spans_s)
    unfolded = notes[played]
    unfolded["onset_s"] = onset_s
    return unfolded
