"""Read a hum as shingles (interval n-grams) in every likely way, and look those up.

The index's sorted codes form a tree, one digit to a level. From each note, the hum walks down it,
the likeliest reading first. A reading may round a step or the rhythm either way, and pass over a
note that is short or hardly moves, which is to cut the hum otherwise. It ends where no song goes
on so. Thus the readings grow as long as the library needs, and the rarest are read.
"""

from heapq import heappop, heappush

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
from searcher.params import ShingleErrors
from searcher.shortlist.candidates import Hits

READING = np.dtype(
    [(name, "i8") for name in ("before", "note", "steps", "code", "width", "low", "high")]
    + [("cost", "f8")]
)
"""A node of the tree: the reading that it goes on from, the hum's note that it has reached, its
first code and their number, and where those lie among the postings."""


def shingle_hits(index: Index, hum: Contour, budget: int, errors: ShingleErrors) -> Hits:
    """From `budget` postings at most, and as many readings."""
    onsets, pitch = hum.onsets.astype(float), hum.note_pitch.astype(float)
    readings = np.empty(budget + len(onsets), READING)
    readings = readings[: _read(index.shingles, onsets, pitch, errors, readings)]
    whole = np.flatnonzero(readings["steps"] >= SHORTEST)
    counts = (readings["high"] - readings["low"])[whole]
    worth = np.log(len(index.shingles) / counts) - readings["cost"][whole]
    order = np.argsort(-worth)
    order = order[np.cumsum(counts[order]) <= budget]
    hits = Hits.empty(counts[order].sum())
    tones, offsets = index.contours.tones, onsets - len(hum) / 2
    _locate(index.shingles, tones, offsets, readings, whole[order], errors, hits)
    votes = errors.vote * np.maximum(np.repeat(worth[order], counts[order]) + hits.votes, 0)
    return hits._replace(votes=votes)


@kernel
def _read(
    postings: Ints, onsets: Floats, pitch: Floats, errors: ShingleErrors, readings: np.ndarray
) -> int:
    """Fill `readings`, and return how many there are."""
    waiting = [(0.0, -1, note, 0, 0, CODES, 0.0) for note in range(len(onsets))]
    count = 0
    while len(waiting) and count < len(readings):
        _, before, note, steps, code, width, cost = heappop(waiting)
        low, high = 0, len(postings)
        if steps:
            low, high = readings[before].low, readings[before].high
        low = first_from(postings, code << TONE_BITS, low, high)
        high = first_from(postings, code + width << TONE_BITS, low, high)
        if low == high:
            continue
        new = readings[count]
        new.before, new.note, new.steps, new.cost = before, note, steps, cost
        new.code, new.width, new.low, new.high = code, width, low, high
        if steps < LONGEST:
            _branch(readings, count, onsets, pitch, errors, waiting)
        count += 1
    return count


@kernel
def _branch(
    readings: np.ndarray,
    at: int,
    onsets: Floats,
    pitch: Floats,
    errors: ShingleErrors,
    waiting: list,
) -> None:
    """Put the readings that are one step longer than this one on the heap."""
    reading = readings[at]
    note, steps, passed = reading.note, reading.steps + 1, reading.cost
    classes = RHYTHMS if steps == SHORTEST else 1
    width, credit = reading.width // (12 * classes), errors.step_worth * steps
    for late in range(note + 1, min(note + int(errors.passed_notes) + 2, len(onsets))):
        sung = errors.widening * (pitch[late] - pitch[note])
        spread = errors.spread + errors.leap_spread * abs(sung)
        rhythm = _rhythm(readings, at, onsets, late) if steps == SHORTEST else 0.0
        for step in range(round(sung) - 2, round(sung) + 3):
            for digit in range(classes):
                cost = (
                    passed
                    + _cost(step - sung, spread)
                    + _cost(digit - rhythm, errors.rhythm_spread)
                )
                if step != 0 and cost - credit <= errors.max_cost:
                    code = reading.code + (step % 12 * classes + digit) * width
                    heappush(waiting, (cost - credit, at, late, steps, code, width, cost))
        if late + 1 < len(onsets):
            passed += min(_cost(sung, spread), errors.passing * (onsets[late + 1] - onsets[late]))


@kernel
def _rhythm(readings: np.ndarray, at: int, onsets: Floats, fifth: int) -> float:
    """Of the reading of three steps `at`, as it goes on to a `fifth` note."""
    third = readings[readings[at].before]
    first = readings[readings[third.before].before]
    return rhythm_of(onsets[first.note], onsets[third.note], onsets[fifth])


@kernel
def _cost(error: float, spread: float) -> float:
    return (error / spread) ** 2 / 2


@kernel
def _locate(
    postings: Ints,
    tones: Ragged,
    offsets: Floats,
    readings: np.ndarray,
    chosen: Ints,
    errors: ShingleErrors,
    hits: Hits,
) -> None:
    """Fill `hits` for the `chosen` readings, with minus the cost of each one's timing as its vote.

    `offsets` are the hum's onsets, counted from its middle.
    """
    sung, written, hit = np.empty(LONGEST + 1), np.empty(LONGEST + 1), 0
    values, bounds = tones
    for at in chosen:
        steps, node = readings[at].steps, at
        for step in range(steps, -1, -1):
            sung[step], node = offsets[readings[node].note], readings[node].before
        for posting in range(readings[at].low, readings[at].high):
            tone = postings[posting] & (1 << TONE_BITS) - 1
            row = first_from(bounds, tone + 1, 0, len(bounds)) - 1
            for step in range(steps + 1):
                written[step] = values[min(tone, bounds[row + 1] - 1)].start
                tone = next_move(values, tone, bounds[row + 1])
            span = max(written[steps] - written[0], 1)
            tempo, mistimed = span / max(sung[steps] - sung[0], 1), 0.0
            for step in range(1, steps):
                late = (sung[step] - sung[0]) * tempo - (written[step] - written[0])
                mistimed += _cost(late / span, errors.timing_spread)
            hits.rows[hit], hits.centres[hit] = row, written[0] - sung[0] * tempo
            hits.tempos[hit], hits.votes[hit] = tempo, -mistimed
            hit += 1
