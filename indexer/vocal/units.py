"""Tsunoo's melody line: peaks chained into pitch units, of which a DP keeps the best sequence."""

import numpy as np

from indexer.compute import kernel
from indexer.vocal.salience import path_scores
from indexer.vocal.spectrum import TINY
from schemas.melody import Bools, Floats, Ints, semitones_to_hz

TREND_COST = 0.52
"""Gamma 1: salience per frame, for each unit of log frequency away from the trend."""
JUMP_COST = 5.2
"""Gamma 2: salience for each unit of log frequency between one unit and the next."""
LINK_SEMITONES = 1.0
"""Peaks in neighbouring frames that lie this near belong to one unit."""

# The paper leaves the rest open.
SCALE = 4.0
"""The mean of the frames' highest salience. The two costs mean nothing without a scale."""
PEAK_SHARE = 0.8
"""Of its frame's highest, that a peak needs. Faint tails would make neighbouring notes overlap."""
TREND_FRAMES = 16
TREND_SEMITONES = 3.0
"""With `TREND_FRAMES` (one second), the coarse cell in which the trend sees the salience."""
TREND_STEP_COST = 0.05
"""Mean salience for each cell that the trend moves up or down."""

LOG_SEMITONE = np.log(2) / 12


def choose_line(salience: Floats, *, pitches: Floats, peak_hz: float) -> tuple[Floats, Bools]:
    """One candidate a frame. Between units it is unvoiced, and only the best guess."""
    spacing = pitches[1] - pitches[0]
    salience = salience * (SCALE / (salience.max(axis=1).mean() + TINY))
    trend = pitch_trend(salience, round(TREND_SEMITONES / spacing))
    astray = np.abs(np.arange(len(pitches)) - trend[:, None]) * spacing * LOG_SEMITONE
    gain = salience - TREND_COST * astray

    frames, columns = np.nonzero(is_peak(salience, semitones_to_hz(pitches), peak_hz))
    previous = link_peaks(
        frames, columns, salience[frames, columns], round(LINK_SEMITONES / spacing)
    )
    kept = best_units(
        frames, columns, gain[frames, columns], previous, JUMP_COST * spacing * LOG_SEMITONE
    )
    line, voiced = gain.argmax(axis=1), np.zeros(len(salience), bool)
    line[frames[kept]], voiced[frames[kept]] = columns[kept], True
    return pitches[line, None], voiced


def is_peak(salience: Floats, freq_hz: Floats, reach_hz: float) -> Bools:
    """Where the salience is the highest within `reach_hz`: equation 4."""
    floor = PEAK_SHARE * salience.max(axis=1, keepdims=True)
    highest = [salience[:, np.abs(freq_hz - centre) <= reach_hz].max(axis=1) for centre in freq_hz]
    return (salience == np.transpose(highest)) & (salience > floor)


def pitch_trend(salience: Floats, cell_columns: int) -> Floats:
    """T: the column, for each frame, of the best path through a coarse copy of the salience."""
    frames, columns = salience.shape
    starts = np.arange(0, frames, TREND_FRAMES)
    bands = np.maximum.reduceat(salience, np.arange(0, columns, cell_columns), axis=1)
    cells = np.add.reduceat(bands, starts) / (TREND_FRAMES * SCALE)
    path = path_scores(cells, step_cost=TREND_STEP_COST, leap_cost=np.inf).argmax(axis=1)
    return np.interp(np.arange(frames), starts + TREND_FRAMES / 2, (path + 0.5) * cell_columns)


@kernel
def link_peaks(frames: Ints, columns: Ints, heights: Floats, reach: int) -> Ints:
    """For peaks in order of frame: the peak that each continues, or -1 where a unit starts.

    A peak goes on to the highest within `reach` columns in the next frame that is still free.
    """
    previous = np.full(len(frames), -1)
    for peak in range(len(frames)):
        best = -1
        for later in range(peak + 1, np.searchsorted(frames, frames[peak] + 2)):
            near = frames[later] > frames[peak] and abs(columns[later] - columns[peak]) <= reach
            if near and previous[later] < 0 and (best < 0 or heights[later] > heights[best]):
                best = later
        if best >= 0:
            previous[best] = peak
    return previous


@kernel
def best_units(
    frames: Ints, columns: Ints, gains: Floats, previous: Ints, jump_cost: float
) -> Bools:
    """The peaks of the whole units, none overlapping, that earn most: equations 9 to 15."""
    peaks = len(frames)
    kept = np.zeros(peaks, np.bool_)
    if peaks == 0:
        return kept
    is_last = np.ones(peaks, np.bool_)
    is_last[previous[previous >= 0]] = False
    total, came_from = np.zeros(peaks), previous.copy()
    end_total = np.full(columns.max() + 1, -np.inf)  # The best line to have ended at each column.
    end_peak = np.full(columns.max() + 1, -1)
    ended = 0
    for peak in range(peaks):
        while frames[ended] < frames[peak]:
            if is_last[ended] and total[ended] > end_total[columns[ended]]:
                end_total[columns[ended]], end_peak[columns[ended]] = total[ended], ended
            ended += 1
        if previous[peak] >= 0:
            total[peak] = total[previous[peak]]
        else:
            for column in range(len(end_total)):
                joined = end_total[column] - jump_cost * abs(column - columns[peak])
                if joined > total[peak]:
                    total[peak], came_from[peak] = joined, end_peak[column]
        total[peak] += gains[peak]

    at = int(np.argmax(np.where(is_last, total, -np.inf)))
    while at >= 0:
        kept[at], at = True, came_from[at]
    return kept
