"""Name sung notes in the singer's own key: the keyboard template, following a key that drifts.

The template says how likely each degree of the scale is. One DP slides it under the notes. Its
state is the pitch that a note aimed at and the degree that the note has, which together place *do*.
Wrong pitches, rare degrees, leaps, drift and contradicted gestures all cost, so none of them is
forbidden. Costs are negative log probabilities.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from indexer.compute import kernel
from schemas.melody import Bools, Floats, Ints, Notes
from schemas.transcription import DIRECTIONS, Tap
from searcher.transcription.noise import misfit

BINS = 6
"""Tunings tried per semitone."""
REACH = 2
"""Semitones beyond the sung range at which a note may have been meant."""

SPREADS = (0.06, 0.35)
"""Semitones by which an exact singer, and an untrained one, miss a long note."""
SETTLING_S = 0.1
"""A note this short has twice the variance of a long one."""
WRONG_NOTE_COST = 8.0
"""For a slip, plus one a semitone. Its size then says less than the scale of what was meant."""
DRIFT = 0.15
"""Semitones by which the key moves from one note to the next, as a standard deviation."""
MAX_DRIFT_BINS = 4
"""Over four of those deviations: a larger move would never pay."""

LEAP_COST = 0.25
"""Per semitone beyond a whole tone, up to an octave."""
GESTURE_COSTS = (12.0, 3.0)
"""For going against a gesture, at each of `SPREADS`: enough to move a note a step, not a leap."""
ACCIDENTAL_COST = 3.0
"""On top, for a note outside the scale where a gesture is in dispute: slips mend to the scale."""
UNTAPPED_COST = 1.0
"""For a change of pitch where the singer made no tap; too little to undo a clear semitone."""
BEAM = 16.0
"""Paths that fall this far behind the best are dropped."""


@dataclass(frozen=True)
class Mode:
    """A keyboard template, by semitones above *do*."""

    shares: tuple[float, ...]
    """Roughly how many notes in a hundred have each degree."""
    chord: tuple[int, int, int]
    """The degrees on which tunes tend to begin, rest and end, the keynote first."""
    cost: float
    """For being in this mode at all."""


MODES = (
    Mode((20, 0.5, 16, 0.5, 20, 9, 0.7, 20, 0.5, 10, 0.7, 6), (0, 4, 7), 0.0),
    Mode((18, 0.5, 14, 0.7, 20, 5, 0.7, 5, 3, 20, 0.5, 14), (9, 0, 4), 2.0),
)
"""Major, and the rarer minor, which rests on *la*."""
OPENING_BONUS = 2.0
"""For beginning on the mode's chord."""
ENDING_BONUS = 1.5
"""For ending on it, and as much again on the keynote. A short last note is no ending."""
LONG_NOTE_BONUS = 0.3
"""For a note of the chord that is twice the usual length; a short one pays as much."""


def name_notes(notes: Notes, taps: Sequence[Tap | None] = ()) -> tuple[Ints, Floats]:
    """Each note's whole semitones above *do*, and where *do* lies as that note is sung.

    `taps` is empty, or has an entry for each note. *Do* is the lowest one that the tune reaches,
    or comes within a third of.
    """
    sung = notes["pitch"].astype(float)
    aims = sung.min() - REACH + np.arange(round((np.ptp(sung) + 2 * REACH) * BINS) + 1) / BINS
    spread = _spread(sung)
    unsettled = np.sqrt(1 + SETTLING_S / notes["duration_s"])
    error, usual = np.abs(sung[:, None] - aims), spread * unsettled[:, None]
    miss = np.minimum(misfit(error, usual) - np.log(usual), WRONG_NOTE_COST + error)
    moves = _move_costs(len(notes), taps, float(np.interp(spread, SPREADS, GESTURE_COSTS)))

    doubtful = disputed(sung, taps)
    paths = [_best_path(miss, _degree_costs(notes, mode, doubtful), moves) for mode in MODES]
    _, aim, degree = min(paths, key=lambda path: path[0])
    tonic = np.unwrap(aims[aim] - degree, period=12)
    steps = np.rint(aims[aim] - tonic).astype(int)
    octaves = 12 * ((steps.min() + 7) // 12)
    return steps - octaves, tonic + octaves


def disputed(pitches: Floats | Ints, taps: Sequence[Tap | None]) -> Bools:
    """The notes on either side of each gesture that these pitches go against."""
    moves = np.sign(np.rint(np.diff(pitches)))
    found = np.zeros(len(pitches), bool)
    for note, tap in enumerate(taps[1:]):
        if tap and tap.gesture and DIRECTIONS[tap.gesture] != moves[note]:
            found[note : note + 2] = True
    return found


def _spread(sung: Floats) -> float:
    """How exactly this singer hits notes, judged by how near the intervals are to whole ones."""
    intervals = np.diff(sung)
    errors = np.abs(intervals - np.rint(intervals))
    return float(np.clip(2 * errors.mean(), *SPREADS)) if len(errors) else SPREADS[-1]


def _degree_costs(notes: Notes, mode: Mode, doubtful: Bools) -> Floats:
    """(notes, 12): what each note pays for each degree."""
    length = np.clip(np.log2(notes["duration_s"] / np.median(notes["duration_s"])), -1, 1)
    costs = np.tile(-np.log(np.divide(mode.shares, sum(mode.shares))), (len(notes), 1))
    costs[:, mode.chord] -= LONG_NOTE_BONUS * length[:, None]
    costs[doubtful] += ACCIDENTAL_COST * np.less(mode.shares, 1)
    costs[0] += mode.cost
    costs[0, mode.chord] -= OPENING_BONUS
    ending = ENDING_BONUS * max(length[-1], 0)
    costs[-1, mode.chord] -= ending
    costs[-1, mode.chord[0]] -= ending
    return costs


def _move_costs(count: int, taps: Sequence[Tap | None], gesture_cost: float) -> Floats:
    """(notes, 25): what each note pays for lying -12 to 12 semitones from the one before."""
    intervals = np.arange(-12, 13)
    costs = np.tile(LEAP_COST * np.maximum(np.abs(intervals) - 2, 0), (count, 1))
    for note, tap in enumerate(taps):
        if tap is None:
            costs[note] += UNTAPPED_COST * (intervals != 0)
        elif tap.gesture:
            costs[note] += gesture_cost * (np.sign(intervals) != DIRECTIONS[tap.gesture])
    return costs


def _best_path(miss: Floats, degree_cost: Floats, move_cost: Floats) -> tuple[float, Ints, Ints]:
    """The cheapest path's cost, and each note's aim and degree on it."""
    total = miss[0, :, None] + degree_cost[0]  # (aims, degrees)
    came_from = np.zeros((len(miss), *total.shape), np.int32)
    for note in range(1, len(miss)):
        total = _advance(total, total.min() + BEAM, move_cost[note], came_from[note])
        total += miss[note, :, None] + degree_cost[note]
    states = [total.argmin()]
    for earlier in came_from[:0:-1]:
        states.append(earlier.flat[states[-1]])
    return total.min(), *np.divmod(states[::-1], 12)


@kernel
def _advance(total: Floats, limit: float, move_cost: Floats, came_from: Ints) -> Floats:
    """Move by whole semitones to the next note, then drift a little. Fills in `came_from`."""
    aims = len(total)
    moved, origin = np.full((aims, 12), np.inf), np.zeros((aims, 12), np.int32)
    for aim in range(aims):
        for degree in range(12):
            if total[aim, degree] > limit:
                continue
            for target in range(aim % BINS, aims, BINS):
                interval = (target - aim) // BINS
                cost = total[aim, degree] + move_cost[min(max(interval, -12), 12) + 12]
                reached = target, (degree + interval) % 12
                if cost < moved[reached]:
                    moved[reached], origin[reached] = cost, 12 * aim + degree
    drifted = np.full((aims, 12), np.inf)
    for aim in range(aims):
        for target in range(max(aim - MAX_DRIFT_BINS, 0), min(aim + MAX_DRIFT_BINS + 1, aims)):
            cost = 0.5 * ((target - aim) / BINS / DRIFT) ** 2
            for degree in range(12):
                if moved[aim, degree] + cost < drifted[target, degree]:
                    drifted[target, degree] = moved[aim, degree] + cost
                    came_from[target, degree] = origin[aim, degree]
    return drifted
