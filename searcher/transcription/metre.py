"""Choose the metre and the upbeat, among the best readings of the rhythm.

Lengths alone seldom settle them. A small network therefore scores each reading by what falls on
its strong beats, where it has the singer breathe, and whether the tune repeats itself a bar or
two later. It is fitted on folk songs with simulated timing.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from schemas.melody import Floats, Ints, Notes
from schemas.metre import QUARTER, Metre
from searcher.transcription.given import Given
from searcher.transcription.grid import COMMON, EIGHTH, grid_of, like
from searcher.transcription.key import SCALE
from searcher.transcription.network import load, run
from searcher.transcription.rhythm import Pace, Reading, readings
from searcher.transcription.taste import awkwardness, odd_tempo

READINGS = 5
"""Of each metre, that the network gets to see."""
LAGS = (0.5, 1, 2, 4)
"""The bars after which a tune tends to repeat itself."""
TEMPO_REACH = 1.42
"""A tempo that the user gives picks among readings an octave apart, so half of one either way."""
COST_WEIGHT = 0.5
"""On a reading's own cost, which the network's score only corrects."""


@dataclass(frozen=True, eq=False)
class Line:
    """What is known of the notes before their rhythm is."""

    notes: Notes
    steps: Ints
    """Semitones above *do*."""
    accents_db: Floats
    """How much louder each note is than those around it."""


def in_threes(metre: Metre) -> bool:
    return metre.units % 3 == 0


def best_reading(line: Line, given: Given) -> Reading:
    found = candidates(line.notes, given)
    three = np.array([in_threes(reading.metre) for reading in found])
    scores = log_odds(line, found)
    if given.tempo is None:
        scores -= [odd_tempo(reading) for reading in found]
    odds = np.exp(scores - scores.max())
    # Two and four share their odds, and so do 3/4 and 6/8: first the family, then its best.
    family = three == (odds[three].sum() > odds[~three].sum())
    return found[int(np.argmax(odds * family))]


def log_odds(line: Line, found: Sequence[Reading]) -> Floats:
    scores = run(load("metres"), metre_features(line, found)).sum(axis=(1, 2))
    return scores - [COST_WEIGHT * each.cost + awkwardness(each) for each in found]


def candidates(notes: Notes, given: Given) -> list[Reading]:
    """The best few readings in each metre that `given` allows."""
    metre, upbeat, tempo = given.metre, given.upbeat, given.tempo
    grids = [grid_of(each) for each in ([metre] if metre else COMMON)]
    if not (metre and metre.compound):
        grids.append(grid_of(metre or Metre.FOUR_FOUR, swing=True))
    paced = [
        (grid, Pace(tempo * grid.metre.beat / QUARTER, reach=TEMPO_REACH) if tempo else Pace())
        for grid in grids
        if upbeat is None or (upbeat < grid.metre.bar and -upbeat % grid.metre.bar in grid.place)
    ]
    return readings(notes, paced, count=READINGS, upbeat=upbeat)


def metre_features(line: Line, found: Sequence[Reading]) -> Floats:
    """(readings, notes, features)"""
    sung = _as_sung(line)
    return np.array([np.vstack([sung, _as_read(line, each)]).T for each in found], np.float32)


def _as_sung(line: Line) -> Floats:
    onsets_s, held_s = line.notes["onset_s"], line.notes["duration_s"]
    lengths_s = np.append(np.diff(onsets_s), held_s[-1])
    rise = np.clip(np.diff(line.steps, prepend=line.steps[0]), -9, 9) / 4
    number = np.arange(len(onsets_s))
    return np.array(
        [
            np.clip(np.log2(lengths_s / np.median(lengths_s)), -3, 3),
            np.clip(3 * (lengths_s - held_s), 0, 2),
            np.clip(line.accents_db / 4, -2, 2),
            rise,
            np.abs(rise),
            rise == 0,
            number == 0,
            number == number[-1],
            *np.equal.outer(SCALE, line.steps % 12),
        ]
    )


def _as_read(line: Line, reading: Reading) -> Floats:
    metre, starts, steps = like(reading.metre), reading.starts, line.steps
    place = starts % reading.metre.bar % metre.bar
    values, moves = np.diff(starts, append=starts[-1] + QUARTER), np.diff(steps, append=steps[-1])
    faster = np.log2(reading.tempo_bpm / Pace.usual)
    whole = [*(metre == each for each in COMMON), reading.swing, 2 * faster, 2 * abs(faster)]
    rows = [
        *np.outer(whole, np.ones(len(starts))),
        *np.equal.outer(np.arange(0, 4 * QUARTER, EIGHTH), place),
        place % metre.beat == 0,
        place == metre.bar - metre.beat,
        place == place[0],
        (starts - starts[0]) % (2 * metre.bar) == 0,
        place + values == metre.bar,
        place + values > metre.bar,
        np.clip(np.log2(values / QUARTER), -2, 3),
        reading.rarity / 3,
        np.clip(reading.stray / 2, -2, 2),
        np.log1p(reading.stray**2 / 4),
    ]
    for bars in LAGS:
        then = starts - round(bars * reading.metre.bar)
        other = np.searchsorted(starts, then)
        met = starts[other] == then
        alike = [steps[other] == steps, moves[other] == moves, values[other] == values]
        rows += [then >= starts[0], met, *(met & each for each in alike)]
    return np.array(rows, np.float32)
