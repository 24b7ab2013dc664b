"""What a synthesiser makes of the keys that are struck: which are drums, and how far they are bent.

Such settings belong to a channel, in whichever track they stand, and hold until they are changed.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import Literal, TypeVar

import numpy as np

from indexer.scores import smf
from indexer.scores.score import Clock
from schemas.melody import Bools, Floats, Ints

DRUM_CHANNEL = 9
FIRST_UNPITCHED_PROGRAM = 115
"""From the wood block on, General MIDI has only percussion and sound effects."""
GM2_DRUM_BANK, XG_DRUM_BANK = 120, 127
"""On Roland's instruments the latter holds the ordinary sounds of the MT-32."""
XG_KITS = np.isin(range(128), (0, 1, 8, 16, 24, 25, 32, 40, 48))
"""The programs of XG's drum bank, by which it is known in a file that names no standard."""
RESETS: dict[Literal["GS", "XG"], re.Pattern[bytes]] = {
    "GS": re.compile(rb"\x41.\x42\x12[\x40\0]\0\x7f", re.DOTALL),
    "XG": re.compile(rb"\x43.\x4c\0\0\x7e", re.DOTALL),
}
GS_PART_MODE = re.compile(rb"\x41.\x42\x12\x40([\x10-\x1f])\x15(.)", re.DOTALL)
XG_PART_MODE = re.compile(rb"\x43.\x4c\x08([\0-\x0f])\x07(.)", re.DOTALL)
"""Each gives a part to drums, or with a mode of 0 takes it from them."""
GS_CHANNELS = (9, *range(9), *range(10, 16))

DEFAULT_RANGE, MAX_RANGE = 2, 24
"""Semitones that the wheel bends at most."""
HELD_S = 0.1
"""A bent pitch that lasts this long is a note. Scoops, slides and vibrato pass faster."""

MAX_BEND_STEPS = 20_000
"""Changes of semitone within the notes of one part. Later notes keep the pitch they start at."""

Event = TypeVar("Event", bound=Sequence[object])


class Channels:
    def __init__(self, tracks: list[smf.Track]) -> None:
        self._tracks = tracks
        self._standard = None
        self._drum_modes: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for tick, message in _merged(track.sysex for track in tracks):
            for standard, reset in RESETS.items():
                self._standard = standard if reset.match(message) else self._standard
            if mode := GS_PART_MODE.match(message):
                self._drum_modes[GS_CHANNELS[mode[1][0] & 0x0F]].append((tick, mode[2][0]))
            elif mode := XG_PART_MODE.match(message):
                self._drum_modes[mode[1][0]].append((tick, mode[2][0]))
        used = {channel for track in tracks for channel in track.notes}
        self._controls = {c: _merged(t.controls.get(c, ()) for t in tracks) for c in used}
        self._programs = {c: _merged(t.programs.get(c, ()) for t in tracks) for c in used}
        self._bends = {channel: self._semitones_bent(channel) for channel in used}

    def pitched(self, channel: int, ticks: Ints) -> Bools:
        """For notes at these ticks, whether they are neither drums nor sound effects."""
        choices = [(at, bank) for at, kind, bank in self._controls[channel] if kind == smf.BANK]
        bank, program = _in_force(choices, ticks, 0), _in_force(self._programs[channel], ticks, 0)
        in_xg = self._standard == "XG" or (self._standard is None and XG_KITS[program.astype(int)])
        kit = (bank == GM2_DRUM_BANK) | ((bank == XG_DRUM_BANK) & in_xg)
        drums = _in_force(self._drum_modes[channel], ticks, channel == DRUM_CHANNEL) > 0
        return ~kit & ~drums & (program < FIRST_UNPITCHED_PROGRAM)

    def bent(self, channel: int, notes: Ints, clock: Clock) -> Floats:
        """Rows of start, stop and key as they sound: a note for each semitone that is held."""
        ticks, semitones = self._bends[channel]
        rows = notes.astype(float)
        if len(ticks) == 1:
            return rows
        first = np.searchsorted(ticks, notes[:, 0], side="right")
        stop = np.searchsorted(ticks, notes[:, 1], side="left")
        rows[:, 2] += semitones[first - 1]
        moving = (stop > first) & (np.cumsum(np.maximum(stop - first, 0)) <= MAX_BEND_STEPS)
        ticks_s, spans_s = clock(ticks).tolist(), clock(notes[:, :2]).tolist()
        pieces = []
        for note in np.flatnonzero(moving).tolist():
            start, end, key = notes[note].tolist()
            low, high = first[note], stop[note]
            bounds_s = [spans_s[note][0], *ticks_s[low:high], spans_s[note][1]]
            bounds = [start, *ticks[low:high].tolist(), end]
            pieces += _held(bounds, bounds_s, (key + semitones[low - 1 : high]).tolist())
        rows = np.concatenate([rows[~moving], np.reshape(pieces, (-1, 3))])
        rows[:, 2] = rows[:, 2].clip(0, 127)
        return rows[np.argsort(rows[:, 0], kind="stable")]

    def _semitones_bent(self, channel: int) -> tuple[Ints, Ints]:
        """The ticks at which the nearest semitone changes, from before the start, and to what."""
        bends = [track.bends[channel] for track in self._tracks if channel in track.bends]
        if not bends:
            return np.array([-1]), np.array([0])
        controls = self._controls[channel]
        resets = [-1, *(tick for tick, kind, _ in controls if kind == smf.RESET_CONTROLS)]
        moves = np.concatenate([*((tick, smf.BEND_CENTRE) for tick in resets), *bends]).reshape(
            -1, 2
        )
        ticks, wheel = moves[np.argsort(moves[:, 0], kind="stable")].T
        reach = _in_force(_bend_ranges(controls), ticks, DEFAULT_RANGE)
        semitones = np.rint((wheel / smf.BEND_CENTRE - 1) * reach).astype(int)
        changed = np.diff(semitones, prepend=1) != 0
        return ticks[changed], semitones[changed]


def _bend_ranges(controls: list[tuple[int, int, int]]) -> list[tuple[int, float]]:
    """Semitones and cents are entered as data while registered parameter 0 is chosen."""
    ranges: list[tuple[int, float]] = []
    chosen: dict[int, int] = {}
    semitones = DEFAULT_RANGE
    for tick, control, value in controls:
        if control in (smf.RPN_LOW, smf.RPN_HIGH):
            chosen[control] = value
        elif control in (smf.NRPN_LOW, smf.NRPN_HIGH, smf.RESET_CONTROLS):
            chosen.clear()
        elif control != smf.BANK and set(chosen.values()) == {0}:
            semitones = min(value, MAX_RANGE) if control == smf.DATA else semitones
            ranges.append((tick, semitones + (value / 100 if control == smf.FINE_DATA else 0)))
    return ranges


def _held(bounds: list[int], bounds_s: list[float], pitches: list[int]) -> list[list[int]]:
    """Cut a note where it settles on another pitch. If it never does, its median stands for it."""
    lengths_s = [stop - start for start, stop in pairwise(bounds_s)]
    notes: list[list[int]] = []
    for tick, length_s, pitch in zip(bounds, lengths_s, pitches, strict=False):
        if length_s < HELD_S or (notes and pitch == notes[-1][2]):
            continue
        if notes:
            notes[-1][1] = tick
        notes.append([tick if notes else bounds[0], bounds[-1], pitch])
    if notes:
        return notes
    rising = sorted(zip(pitches, lengths_s, strict=True))
    below_s = list(accumulate(length_s for _, length_s in rising))
    median, _ = rising[bisect_left(below_s, below_s[-1] / 2)]
    return [[bounds[0], bounds[-1], median]]


def _merged(tracks: Iterable[Iterable[Event]]) -> list[Event]:
    return sorted((event for events in tracks for event in events), key=itemgetter(0))


def _in_force(changes: Sequence[tuple[int, float]], ticks: Ints, at_first: float) -> Floats:
    """The value of a setting at each of the ticks."""
    if not changes:
        return np.full(len(ticks), at_first)
    times, values = np.array([(-1, at_first), *changes], float).T
    return values[np.searchsorted(times, ticks, side="right") - 1]
