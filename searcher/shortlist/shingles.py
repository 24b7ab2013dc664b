"""Read a hum as shingles in every likely way, and look those up.

The index's sorted codes form a tree, one digit to a level. From each note, the hum walks down it,
the likeliest reading first. A reading may round a step or the rhythm either way, and pass over a
note that is short or hardly moves, which is to cut the hum otherwise. It ends where no song goes
on so. Thus the readings grow as long as the library needs, and the rarest are read.
"""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from indexer.compute import kernel
from indexer.index import (
    CODES,
    LONGEST,
    RHYTHMS,
    SHORTEST,
    TONE_BITS,
    Contour,
    Index,
    Ragged,
    first_from,
    next_move,
    rhythm_of,
)
from schemas.melody import Floats, Ints
from searcher.shortlist.places import Hits


class Ear(NamedTuple):
    """How singers err. Doubts are in nats."""

    widening: float = 1.06
    """They narrow their steps by about this factor."""
    spread: float = 0.6
    leap_spread: float = 0.06
    """Semitones by which any step is missed, and more for each semitone of its size."""
    rhythm_spread: float = 0.7
    """In classes."""
    passing: float = 0.3
    """The doubt for each frame of a note that is passed over although it moves."""
    step_worth: float = 0.9
    """A reading that is one step longer is followed first, if it is only so much more doubtful."""
    most_doubt: float = 2.5
    """Beyond the worth of its steps."""
    timing_spread: float = 0.08
    """The share of a shingle's span by which each of its notes is mistimed."""


EAR = Ear()
PASSED_OVER = 3
"""Notes in a row, at most."""
SHINGLE_VOTE = 0.01
"""Per nat of rarity. Many readings find the same place, so each counts for a small part."""

READING = np.dtype(
    [(name, "i8") for name in ("before", "note", "steps", "code", "width", "low", "high")]
    + [("doubt", "f8")]
)
"""A node of the tree: the reading that it goes on from, the hum's note that it has reached, its
first code and their number, and where those lie among the postings."""


def shingle_hits(index: Index, hum: Contour, budget: int) -> Hits:
    """From `budget` postings at most, and as many readings."""
    onsets, pitch = hum.onsets.astype(float), hum.note_pitch.astype(float)
    readings = np.empty(budget + len(onsets), READING)
    readings = readings[: _read(index.shingles, onsets, pitch, EAR, readings)]
    whole = np.flatnonzero(readings["steps"] >= SHORTEST)
    counts = (readings["high"] - readings["low"])[whole]
    worth = np.log(len(index.shingles) / counts) - readings["doubt"][whole]
    order = np.argsort(-worth)
    order = order[np.cumsum(counts[order]) <= budget]
    hits = Hits.empty(counts[order].sum())
    tones, offsets = index.contours.tones, onsets - len(hum) / 2
    _place(index.shingles, tones, offsets, readings, whole[order], EAR, hits)
    votes = SHINGLE_VOTE * np.maximum(np.repeat(worth[order], counts[order]) + hits.votes, 0)
    return hits._replace(votes=votes)


@kernel
def _read(postings: Ints, onsets: Floats, pitch: Floats, ear: Ear, readings: np.ndarray) -> int:
    """Fill `readings`, and return how many there are."""
    waiting = [(0.0, -1, note, 0, 0, CODES, 0.0) for note in range(len(onsets))]
    count = 0
    while len(waiting) and count < len(readings):
        _, before, note, steps, code, width, doubt = heappop(waiting)
        low, high = 0, len(postings)
        if steps:
            low, high = readings[before].low, readings[before].high
        low = first_from(postings, code << TONE_BITS, low, high)
        high = first_from(postings, code + width << TONE_BITS, low, high)
        if low == high:
            continue
        new = readings[count]
        new.before, new.note, new.steps, new.doubt = before, note, steps, doubt
        new.code, new.width, new.low, new.high = code, width, low, high
        if steps < LONGEST:
            _branch(readings, count, onsets, pitch, ear, waiting)
        count += 1
    return count


@kernel
def _branch(
    readings: np.ndarray, at: int, onsets: Floats, pitch: Floats, ear: Ear, waiting: list
) -> None:
    """Put the readings that are one step longer than this one on the heap."""
    reading = readings[at]
    note, steps, passed = reading.note, reading.steps + 1, reading.doubt
    classes = RHYTHMS if steps == SHORTEST else 1
    width, credit = reading.width // (12 * classes), ear.step_worth * steps
    for late in range(note + 1, min(note + PASSED_OVER + 2, len(onsets))):
        sung = ear.widening * (pitch[late] - pitch[note])
        spread = ear.spread + ear.leap_spread * abs(sung)
        rhythm = _rhythm(readings, at, onsets, late) if steps == SHORTEST else 0.0
        for step in range(round(sung) - 2, round(sung) + 3):
            for digit in range(classes):
                doubt = (
                    passed + _doubt(step - sung, spread) + _doubt(digit - rhythm, ear.rhythm_spread)
                )
                if step != 0 and doubt - credit <= ear.most_doubt:
                    code = reading.code + (step % 12 * classes + digit) * width
                    heappush(waiting, (doubt - credit, at, late, steps, code, width, doubt))
        if late + 1 < len(onsets):
            passed += min(_doubt(sung, spread), ear.passing * (onsets[late + 1] - onsets[late]))


@kernel
def _rhythm(readings: np.ndarray, at: int, onsets: Floats, fifth: int) -> float:
    """Of the reading of three steps `at`, as it goes on to a `fifth` note."""
    third = readings[readings[at].before]
    first = readings[readings[third.before].before]
    return rhythm_of(onsets[first.note], onsets[third.note], onsets[fifth])


@kernel
def _doubt(error: float, spread: float) -> float:
    return (error / spread) ** 2 / 2


@kernel
def _place(
    postings: Ints,
    tones: Ragged,
    offsets: Floats,
    readings: np.ndarray,
    chosen: Ints,
    ear: Ear,
    hits: Hits,
) -> None:
    """Fill `hits` for the `chosen` readings, with minus the doubt of each one's timing as its vote.

    `offsets` are the hum's onsets, counted from its middle.
    """
    sung, written, hit = np.empty(LONGEST + 1), np.empty(LONGEST + 1), 0
    values, bounds = tones
    for at in chosen:
        steps, node = readings[at].steps, at
        for step in range(steps, -1, -1):
            sung[step], node = offsets[readings[node].note], readings[node].before
        for place in range(readings[at].low, readings[at].high):
            tone = postings[place] & (1 << TONE_BITS) - 1
            row = first_from(bounds, tone + 1, 0, len(bounds)) - 1
            for step in range(steps + 1):
                written[step] = values[min(tone, bounds[row + 1] - 1)].start
                tone = next_move(values, tone, bounds[row + 1])
            span = max(written[steps] - written[0], 1)
            tempo, errors = span / max(sung[steps] - sung[0], 1), 0.0
            for step in range(1, steps):
                late = (sung[step] - sung[0]) * tempo - (written[step] - written[0])
                errors += _doubt(late / span, ear.timing_spread)
            hits.rows[hit], hits.centres[hit] = row, written[0] - sung[0] * tempo
            hits.tempos[hit], hits.votes[hit] = tempo, -errors
            hit += 1
