"""From the network's probabilities to two lines: the main one, and the other voice of a harmony.

The main line is the Viterbi path of the lead voice, which gives way to the leading instrument in a
long pause. The second is the best path through what is sung apart from it.
"""

import numpy as np
from scipy import ndimage

from indexer.vocal.features import BINS_PER_SEMITONE, HOP, PITCHES, RATE
from indexer.vocal.repeats import mend
from indexer.vocal.salience import Line, neighbours, path_scores, ranked_peaks, stretches
from schemas.melody import Bools, Floats, Ints

HOP_S = HOP / RATE
OCTAVE = 12 * BINS_PER_SEMITONE
CANDIDATES = 3
GATHER = 0.7, 1.2, 0.7
"""The lead's probability is shared out among neighbouring pitches. These weights make it whole."""

# Scores and costs are in natural logarithms of probability.
FLOOR = 0.003
"""No pitch is less likely than this to a path, which can thus cross a consonant."""
STEP_COST = 0.7
"""For each semitone that a line moves between two frames."""
LEAP_COST = 6.0
"""The most that one move costs."""
SWITCH_COST = 1.5
"""For each change between voiced and not."""
CROSS_COST = 10.0
"""For each change of the lead between the upper voice of a harmony and the lower."""
CROSS_FLOOR = 0.05
"""Below this strength, neither of two voices has a better claim to be the lead."""
CLEAR_LEAD = 1.0
"""A voice that is this much likelier than the other is the lead, whichever was before."""

LEAD_SHARE = 0.7
"""Of the lead voice's probability in the main line's; the rest is that of any voice."""
VOICED = 0.2
"""The strength from which a line is voiced."""
PHRASE_S, PAUSE_S = 2.0, 8.0
SINGING = 0.15, 0.4
"""The mean strengths of a phrase at which it begins to shut out the instrument, and at which it
does so fully. That holds for half a pause on either side: a hum rests where the singer does."""
HARMONY_S, HARMONY_SUNG = 3.0, 0.4
"""A second voice counts in a stretch this long of which it sings at least this share."""
MIN_SECOND_S = 6.0
"""A second line that has less than this in all is left out."""

APART = 4
"""Columns, 1.3 semitones, within which two pitches are taken for one voice."""
RIVAL = 0.08
"""The strength from which another pitch is kept as a candidate."""


def follow_lines(salience: Floats) -> list[Line]:
    """The main line and the second, from the (frames, 3, `PITCHES`) of `voices.measure`."""
    anyone, lead, solo = mend(salience, salience[:, 0]).transpose(1, 0, 2)
    lead, solo = (ndimage.convolve1d(shares, GATHER).clip(0, 1) for shares in (lead, solo))
    singer = LEAD_SHARE * lead + (1 - LEAD_SHARE) * anyone
    singing = ndimage.uniform_filter1d(singer.max(axis=1), round(PHRASE_S / HOP_S))
    singing = ndimage.maximum_filter1d(singing, round(PAUSE_S / HOP_S))
    solo *= np.interp(singing, SINGING, (1, 0))[:, None]
    main = np.maximum(singer, solo)
    heard = np.maximum(main, anyone)

    path = _best_path(main)
    voiced = _voiced(heard, path)
    others = anyone * _apart(path) * _apart(path + OCTAVE) * _apart(path - OCTAVE)
    second_path = _best_path(others)
    second = _voiced(others, second_path)
    path, second_path = _uncross(main, path, second_path, voiced & second)
    second &= _in_harmony(second)
    second &= second.sum() * HOP_S >= MIN_SECOND_S

    peaks = heard * (heard == ndimage.maximum_filter1d(heard, APART + 1))
    return [_line(heard, peaks, path, voiced), _line(heard, peaks, second_path, second)]


def _best_path(salience: Floats) -> Ints:
    scores = np.log(salience + FLOOR)
    through = path_scores(scores, step_cost=STEP_COST / BINS_PER_SEMITONE, leap_cost=LEAP_COST)
    return through.argmax(axis=1)


def _voiced(salience: Floats, path: Ints) -> Bools:
    return stretches(np.log((_along(salience, path) + FLOOR) / VOICED), SWITCH_COST)


def _uncross(lead: Floats, path: Ints, other: Ints, both: Bools) -> tuple[Ints, Ints]:
    """Keep each of two paths to one voice: alone, the first takes whichever is louder just then."""
    upper, lower = np.maximum(path, other), np.minimum(path, other)
    odds = np.log((_along(lead, upper) + CROSS_FLOOR) / (_along(lead, lower) + CROSS_FLOOR))
    on_top = stretches(np.where(both, odds, 0), CROSS_COST)
    swapped = both & (on_top != (path > other)) & (np.abs(odds) < CLEAR_LEAD)
    return np.where(swapped, other, path), np.where(swapped, path, other)


def _line(salience: Floats, peaks: Floats, path: Ints, voiced: Bools) -> Line:
    """A path's pitches, and after them the strongest of the other peaks."""
    rivals, heights = ranked_peaks(peaks * _apart(path), CANDIDATES - 1)
    kept = np.column_stack([np.ones(len(path), bool), heights >= RIVAL])
    columns = np.column_stack([path, rivals])
    _, strengths = neighbours(salience, columns)
    # The top of the parabola through three scores lies between the columns.
    below, at, above = np.log(strengths + FLOOR).transpose(2, 0, 1)
    offsets = (above - below) / np.maximum(2 * (2 * at - below - above), FLOOR)
    pitches = PITCHES[columns] + offsets.clip(-1, 1) / BINS_PER_SEMITONE
    return Line(np.where(kept, pitches, np.nan), voiced, kept * strengths.max(axis=2))


def _along(salience: Floats, path: Ints) -> Floats:
    return salience[np.arange(len(path)), path]


def _apart(path: Ints) -> Bools:
    """(frames, `PITCHES`): the pitches that are not the path's."""
    columns = np.arange(len(PITCHES))
    return (columns < path[:, None] - APART) | (columns > path[:, None] + APART)


def _in_harmony(second: Bools) -> Bools:
    """The frames of every stretch in which a second voice sings more than scraps."""
    span = round(HARMONY_S / HOP_S) | 1
    dense = ndimage.uniform_filter1d(second.astype(float), span) >= HARMONY_SUNG
    return ndimage.maximum_filter1d(dense, span)
