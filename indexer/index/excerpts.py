"""Unroll stretches of the index's contours into frames, however they are stored.

A score is kept note by note, in a twentieth of the room. An alignment wants frames, and only a few
hundred of them, which are quicker made than fetched from memory.
"""

from typing import NamedTuple

import numpy as np

from indexer.compute import kernel
from indexer.index.columns import NO_PITCH, RESTING, UNKNOWN_STRENGTH, Contours, Tones
from schemas.melody import Ints

STRIDE = 16
"""Frames that are written at a time, as one vector, whatever a note's length."""


class Excerpts(NamedTuple):
    """A stretch of a contour for each of some rows."""

    cents: Ints
    """(excerpts, ranks, frames), with `NO_PITCH` for an absent candidate."""
    strengths: Ints
    """The same shape, as the column of that name."""
    marks: Ints
    """(excerpts, frames), as the column of that name."""
    starts: Ints
    stops: Ints
    """The frames of each contour that are held, from the excerpt's frame 0 on."""
    lengths: Ints
    """Of the whole contours."""


def unroll(contours: Contours, rows: Ints, starts: Ints, stops: Ints, ranks: int) -> Excerpts:
    """The first `ranks` candidates, from `starts` up to `stops` or as near as each row reaches."""
    lengths = contours.lengths[rows].astype(np.int64)
    starts = np.maximum(np.minimum(starts, lengths - 1), 0)
    stops = np.maximum(np.minimum(stops, lengths), starts + 1)
    width = (stops - starts).max(initial=0) + STRIDE
    cents = np.empty((len(rows), ranks, width), np.int16)
    strengths, marks = (
        np.full(cents.shape, UNKNOWN_STRENGTH, np.uint8),
        np.empty((len(rows), width), np.uint8),
    )
    excerpts = Excerpts(cents, strengths, marks, starts, stops, lengths)
    _fill(contours, rows, excerpts)
    return excerpts


@kernel
def _fill(contours: Contours, rows: Ints, excerpts: Excerpts) -> None:
    tones, cents, strengths, marks, _ = contours
    for at, row in enumerate(rows):
        start, stop, length = excerpts.starts[at], excerpts.stops[at], excerpts.lengths[at]
        held = (cents.bounds[row + 1] - cents.bounds[row]) // length
        excerpts.cents[at, max(held, 1) :] = NO_PITCH
        if held == 0:
            own = tones.values[tones.bounds[row] : tones.bounds[row + 1]]
            _play(own, start, stop, excerpts.cents[at, 0], excerpts.marks[at])
            continue
        _copy(marks.values, marks.bounds[row] + start, stop - start, excerpts.marks[at])
        for rank in range(min(held, excerpts.cents.shape[1])):
            first, count = rank * length + start, stop - start
            _copy(cents.values, cents.bounds[row] + first, count, excerpts.cents[at, rank])
            if strengths.bounds[row + 1] > strengths.bounds[row]:
                first += strengths.bounds[row]
                _copy(strengths.values, first, count, excerpts.strengths[at, rank])


@kernel
def _copy(values: Ints, first: int, count: int, into: Ints) -> None:
    for frame in range(count):
        into[np.uint64(frame)] = values[np.uint64(first + frame)]


@kernel
def _play(tones: Tones, start: int, stop: int, cents: Ints, marks: Ints) -> None:
    """Each note may run over its end, since the next is written over it."""
    note, beyond = 0, len(tones)
    while beyond - note > 1:
        middle = (note + beyond) // 2
        note, beyond = (middle, beyond) if tones[middle].start <= start else (note, middle)
    frame = start
    while frame < stop:
        onset, pitch, sounding = tones[note].start, tones[note].cents, tones[note].sounding
        note += 1
        end = min(tones[note].start, stop) if note < len(tones) else stop
        for first in range(frame, end, STRIDE):
            for step in range(STRIDE):
                age, at = np.int32(first - onset + step), np.uint64(first - start + step)
                cents[at] = pitch
                marks[at] = min(age, np.int32(RESTING - 1)) + (RESTING if age >= sounding else 0)
        frame = end
