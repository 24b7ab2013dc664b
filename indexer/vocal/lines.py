"""From the network's probabilities to lines: the lead voice or a solo, and a second voice."""

import numpy as np
from scipy import ndimage

from indexer.vocal.features import BINS_PER_SEMITONE, HOP, PITCHES, RATE
from indexer.vocal.repeats import mend
from indexer.vocal.salience import Line, path_scores, ranked_peaks
from schemas.melody import Bools, Floats, Ints

HOP_S = HOP / RATE
CANDIDATES = 3

# Scores and costs are in natural logarithms of probability.
FLOOR = 0.003
"""No pitch is less likely than this to a path, which can so cross a consonant."""
STEP_COST = 0.6
"""For each semitone that a line moves between two frames."""
LEAP_COST = 5.0
"""The most that one move costs."""
SWITCH_COST = 1.5
"""For each change between sung and not."""

LEAD_SHARE = 0.7
"""Of the lead voice's probability in the main line's; the rest is that of any voice."""
SUNG = 0.15
"""The strength from which a line is voiced."""
PAUSE_S, PAUSE_SUNG = 4.0, 0.15
"""Where under this share of so long a stretch is sung, the main line goes to an instrument."""
PLAYED = 0.25
"""The strength from which an instrument's line is voiced."""

APART = 1.5
"""Semitones within which two pitches are taken for one voice."""
RIVAL = 0.08
"""The strength from which another pitch is kept as a candidate."""
SECOND = 0.15
"""The strength from which the second line is voiced."""
HARMONY_S, HARMONY_SUNG = 3.0, 0.4
"""A second voice counts where it sings this share of so long a stretch."""
MIN_SECOND_S = 6.0
"""A second line with less than this in all is left out."""
MEND = True


def follow_lines(salience: Floats) -> list[Line]:
    """The main line and the second, from the (frames, 3, `PITCHES`) of `voices.measure`."""
    # The lead's and the instrument's probabilities are shared between a pitch's neighbours.
    salience = salience.copy()
    salience[:, 1:] = ndimage.convolve1d(salience[:, 1:], [0.6, 1, 0.6], axis=2) * 1.2
    if MEND:
        salience = mend(salience, salience[:, 0])
    anyone, lead, solo = salience.clip(0, 1).transpose(1, 0, 2)

    singer = LEAD_SHARE * lead + (1 - LEAD_SHARE) * anyone
    path = _best_path(singer)
    sung = _above(_along(np.maximum(singer, anyone), path), SUNG)
    pause = ~_dense(sung, PAUSE_S, PAUSE_SUNG, whole=True)
    heard = np.where(pause[:, None], np.maximum(solo, anyone), np.maximum(singer, anyone))
    solo_path = _best_path(heard)
    path = np.where(pause, solo_path, path)
    voiced = np.where(pause, _above(_along(heard, path), PLAYED), sung)

    others = _without(_without(_without(anyone, path), path + 36), path - 36) * ~pause[:, None]
    second_path = _best_path(others)
    second = _above(_along(others, second_path), SECOND)
    second &= _dense(second, HARMONY_S, HARMONY_SUNG)
    second &= second.sum() * HOP_S >= MIN_SECOND_S
    return [_line(heard, path, voiced), _line(heard, second_path, second)]


def _line(salience: Floats, path: Ints, voiced: Bools) -> Line:
    """A path's pitches, and after them the strongest others."""
    rivals, heights = ranked_peaks(_without(salience, path, peaks=True), CANDIDATES - 1)
    columns = np.column_stack([path, rivals])
    kept = np.column_stack([np.ones(len(path), bool), heights >= RIVAL])
    around = np.clip(columns[:, :, None] + np.array([-1, 0, 1]), 0, len(PITCHES) - 1)
    weights = salience[np.arange(len(path))[:, None, None], around] + 1e-9
    pitches = (PITCHES[around] * weights).sum(axis=2) / weights.sum(axis=2)
    return Line(np.where(kept, pitches, np.nan), voiced, np.where(kept, weights.max(axis=2), 0))


def _best_path(salience: Floats) -> Ints:
    scores = np.log(salience + FLOOR)
    through = path_scores(scores, step_cost=STEP_COST / BINS_PER_SEMITONE, leap_cost=LEAP_COST)
    return through.argmax(axis=1)


def _along(salience: Floats, path: Ints) -> Floats:
    return salience[np.arange(len(path)), path]


def _without(salience: Floats, path: Ints, peaks: bool = False) -> Floats:
    if peaks:
        salience = salience * (salience == ndimage.maximum_filter1d(salience, 5, axis=1))
    return salience * (np.abs(np.arange(len(PITCHES)) - path[:, None]) > APART * BINS_PER_SEMITONE)


def _above(strength: Floats, threshold: float) -> Bools:
    """The stretches in which a strength is mostly above a threshold."""
    evidence = np.column_stack([np.zeros(len(strength)), np.log((strength + FLOOR) / threshold)])
    return path_scores(evidence, step_cost=SWITCH_COST, leap_cost=np.inf).argmax(axis=1) == 1


def _dense(marked: Bools, span_s: float, share: float, whole: bool = False) -> Bools:
    """The frames of every stretch of `span_s` of which at least `share` is marked."""
    span = round(span_s / HOP_S) | 1
    dense = ndimage.uniform_filter1d(marked.astype(float), span) >= share
    return (ndimage.minimum_filter1d if whole else ndimage.maximum_filter1d)(dense, span)
