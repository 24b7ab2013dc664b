"""Follow one singer through a salience: the line, its rivals, and where it is sung at all."""

import numpy as np
from scipy import ndimage

from indexer.vocal.salience import neighbours, path_scores, ranked_peaks, stretches
from schemas.melody import MAX_CANDIDATES, Bools, Floats, Ints

# Scores and costs are in natural logarithms of salience.
STEP_COST = 2.0
"""For each semitone that the line moves between two frames."""
LEAP_COST = 25.0
"""The most that one move costs."""

REGISTER_S = 30.0
"""A singer's register is the median pitch over about a verse."""
REGISTER_SPAN = 4.0
"""Semitones either side of the register that cost nothing."""
REGISTER_COST = 0.45
"""A frame, for each semitone beyond: enough to pass over a bass line or an octave slip."""
MAX_REGISTER_COST = 2.5
"""A frame: little enough that the other singer of a duet is still followed."""

RIVAL_MARGIN = 20.0
"""A candidate is kept if the best line through it scores within this of the chosen line."""

STRONG_QUANTILE = 0.8
"""The line's salience at this quantile is taken for the singer's usual strength."""
VOICED_MARGIN = 4.1
"""This far below the usual strength, a frame is as likely sung as not."""
SWITCH_COST = 8.0
"""For each change between sung and not."""
VERSE_S, MAX_QUIET, QUIET_CREDIT = 12.0, 6.0, 0.35
"""Where a stretch this long is quieter than the song's loud parts, by up to so much, this share of
the difference is forgiven. So a soft verse is kept, and a pause is not."""
MIN_FOCUS = 0.3
"""The share of a frame's salience in its best pitch: about 0.15 in noise, and 0.7 in a song."""
FOCUS_S = 1.0
"""The time over which that share is averaged."""

SILENCE = 1e-30
"""The salience that stands in for zero."""


def follow_singer(salience: Floats, *, pitches: Floats, hop_s: float) -> tuple[Floats, Bools]:
    """Each frame's ranked candidates, of which the first form a smooth line, and its voicing."""
    salience = np.maximum(salience, SILENCE)
    scores = np.log(salience)
    step_cost = STEP_COST * float(pitches[1] - pitches[0])

    line = path_scores(scores, step_cost=step_cost, leap_cost=LEAP_COST).argmax(axis=1)
    centre = pitches[register(line, _strength(salience, line), round(REGISTER_S / hop_s))]
    beyond = np.abs(pitches - centre[:, None]) - REGISTER_SPAN
    scores -= np.clip(REGISTER_COST * beyond, 0, MAX_REGISTER_COST)

    through = path_scores(scores, step_cost=step_cost, leap_cost=LEAP_COST)
    columns, merit = ranked_peaks(through, MAX_CANDIDATES)
    around, weights = neighbours(salience, columns)
    refined = (pitches[around] * weights).sum(axis=2) / weights.sum(axis=2)
    candidates = np.where(merit > -RIVAL_MARGIN, refined, np.nan)
    focus = salience.max(axis=1) / salience.sum(axis=1)
    pitched = ndimage.uniform_filter1d(focus, round(FOCUS_S / hop_s)) > MIN_FOCUS
    strength = _strength(salience, columns[:, 0]) + _quietness(salience, round(VERSE_S / hop_s))
    return candidates, pitched & is_sung(strength)


def register(line: Ints, strength: Floats, frames: int) -> Ints:
    """The running median of a line's columns, in which weak frames count for less."""
    votes = np.zeros((len(line), line.max() + 1))
    votes[np.arange(len(line)), line] = np.exp(np.minimum(strength, 0) / 2)
    below = ndimage.uniform_filter1d(votes, frames, axis=0).cumsum(axis=1)
    return (below >= below[:, -1:] / 2).argmax(axis=1)


def is_sung(strength: Floats) -> Bools:
    """The stretches in which the line is near the singer's usual strength."""
    return stretches(strength + VOICED_MARGIN, SWITCH_COST)


def _quietness(salience: Floats, frames: int) -> Floats:
    level = ndimage.uniform_filter1d(np.log(salience.max(axis=1)), frames)
    return QUIET_CREDIT * np.clip(np.quantile(level, STRONG_QUANTILE) - level, 0, MAX_QUIET)


def _strength(salience: Floats, line: Ints) -> Floats:
    """The log salience along a line, against its usual strength."""
    level = np.log(neighbours(salience, line[:, None])[1].sum(axis=(1, 2)))
    return level - np.quantile(level, STRONG_QUANTILE)
