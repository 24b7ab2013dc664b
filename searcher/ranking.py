"""Weigh an alignment: its cost, and how likely anyone is to hum that passage in that way.

Each doubt raises the cost by a share, and 0.04 is worth about one nat of evidence. The shares are
a logistic regression's, fitted to pick the right song among a hum's finalists, and rounded.
"""

from typing import NamedTuple

import numpy as np

from indexer.index.columns import NO_PITCH, RESTING
from indexer.index.ragged import Ragged
from indexer.jit import kernel
from schemas.melody import Floats, Ints
from searcher.warp import Frames

COST_FLOOR = 0.05
"""Added to every cost, so that among near-perfect fits small differences stay small."""

SCORE_TEMPO, RECORDING_TEMPO = 0.07, 0.25
"""Per squared octave away from the song's own tempo. People remember the tempo of a recording."""
MID_SONG = 0.04
"""For not starting at the song's start. Kept small, since many hums start at the chorus."""
MID_PHRASE = 0.07
"""For not starting after a long note or a rest."""
NOTE_COUNT = 0.19
"""Per squared log of the ratio between the numbers of notes."""
FLATNESS = 0.09
"""Per log of the hum's pitch variance over the passage's, held to ±1. Singers narrow intervals,
whereas a passage that fits by chance tends to be flatter than the hum."""
MIN_VARIANCE = 0.1
"""Squared semitones: a voice's waver on one note."""

# These are not fitted to answers. They even out how well a wrong song fits by chance.
RECORDED = 0.08
"""For a recording, whose pitches are matched more leniently than a score's."""
DENSITY = 0.08
"""Per log of the mean number of candidates in a frame."""
LENGTH = 0.04
USUAL_FRAMES = 10_000
"""Per log of a melody's length beyond this, about five minutes of tune."""

START_FRAMES = 24
"""A hum that starts this near the song's start counts as starting there."""
NEAR_FRAMES = 6
"""The same for a phrase."""
PHRASE_END_FRAMES = 36
"""A note this long surely ends a phrase."""
REST_FRAMES, REST_BONUS_FRAMES = 5, 12
"""A rest this long adds this much to the length of the note before it."""
SLIP = 8.0
"""Semitones from the hum beyond which the song's pitch is taken to be in another octave."""


class Survey(NamedTuple):
    """What each path passes over."""

    opening: Floats
    """How surely it starts a phrase, from 0 to 1."""
    notes: Floats
    variance: Floats
    candidates: Floats
    """The mean number in a frame."""
    length: Floats
    """Of the whole melody, in frames."""


def misfits(
    cost: Floats,
    passed: Survey,
    starts: Floats,
    tempos: Floats,
    hum: Frames,
    notes: int,
    *,
    recorded: bool,
) -> Floats:
    """The cost per frame of each alignment, raised by its doubts. `notes` counts the hum's."""
    sung = np.average(
        (hum.pitch - np.average(hum.pitch, weights=hum.weight)) ** 2, weights=hum.weight
    )
    flatness = np.log((sung + MIN_VARIANCE) / (passed.variance + MIN_VARIANCE))
    doubt = (
        (RECORDING_TEMPO if recorded else SCORE_TEMPO) * np.log2(np.maximum(tempos, 0.1)) ** 2
        + MID_SONG * (np.abs(starts) > START_FRAMES)
        + MID_PHRASE * (1 - passed.opening)
        + NOTE_COUNT * np.log(passed.notes / max(notes, 1)) ** 2
        + FLATNESS * np.clip(flatness, -1, 1)
        + RECORDED * recorded
        + DENSITY * np.log(passed.candidates)
        + LENGTH * np.log(np.maximum(passed.length / USUAL_FRAMES, 1))
    )
    return (cost + COST_FLOOR) * np.exp(doubt)


@kernel
def survey(
    cents: Ragged, marks: Ragged, rows: Ints, paths: Floats, keys: Floats, hum: Frames
) -> Survey:
    found = np.empty((5, len(rows)))
    for place, row in enumerate(rows):
        mark = marks.values[marks.bounds[row] : marks.bounds[row + 1]]
        ranks = cents.values[cents.bounds[row] : cents.bounds[row + 1]]
        start = min(max(int(paths[place, 0]), 0), len(mark) - 1)
        stop = min(max(int(paths[place, -1]), start) + 1, len(mark))
        notes, rivals = 1, 0
        for frame in range(np.uint64(start + 1), np.uint64(stop)):
            notes += mark[frame] % RESTING == 0
        for rank_start in range(len(mark), len(ranks), len(mark)):
            for frame in range(np.uint64(rank_start + start), np.uint64(rank_start + stop)):
                rivals += ranks[frame] != NO_PITCH
        variance = _variance(ranks[: len(mark)], paths[place], keys[place], hum.pitch, hum.weight)
        found[0, place], found[1, place], found[2, place] = _opening(mark, start), notes, variance
        found[3, place], found[4, place] = 1 + rivals / (stop - start), len(mark)
    return Survey(found[0], found[1], found[2], found[3], found[4])


@kernel
def _variance(cents: Ints, path: Floats, key: Floats, sung: Floats, weight: Floats) -> float:
    """Of the song's pitch along a path, in the octave of the hum. The weights have a mean of 1."""
    total = squares = 0.0
    for i in range(len(path)):
        pitch = cents[min(max(int(path[i] + 0.5), 0), len(cents) - 1)] * 0.01
        error = sung[i] - key[i] - pitch
        if abs(error) > SLIP:
            pitch += 12 * np.rint(error / 12)
        total += weight[i] * pitch
        squares += weight[i] * pitch**2
    return squares / len(path) - (total / len(path)) ** 2


@kernel
def _opening(mark: Ints, start: int) -> float:
    """How surely a phrase starts near a frame, by the length of the note before."""
    longest = 0
    for frame in range(max(start - NEAR_FRAMES, 0), min(start + NEAR_FRAMES + 1, len(mark))):
        if frame == 0:
            return 1.0
        if mark[frame] % RESTING == 0:
            rested = mark[max(frame - REST_FRAMES, 0)] >= RESTING
            longest = max(longest, mark[frame - 1] % RESTING + 1 + REST_BONUS_FRAMES * rested)
    return min(longest / PHRASE_END_FRAMES, 1) ** 2
