"""Weigh an alignment: its cost, and how likely anyone is to hum that passage in that way.

The weights are a logistic regression's, fitted to pick the right song among a hum's finalists,
and rounded. Each is a share of the cost: 0.05 is worth about one nat of evidence.
"""

import numpy as np

from indexer.index.columns import RESTING
from indexer.index.ragged import Ragged
from indexer.index.reader import Index
from indexer.jit import kernel
from schemas.melody import Floats, Ints
from searcher.hum import Hum
from searcher.warp import Frames

COST_FLOOR = 0.05
"""Added to every cost, so that among near-perfect fits small differences stay small."""

TEMPO = 0.11
"""Per squared octave away from the song's own tempo."""
MID_SONG = 0.07
"""For not starting at the song's start. Kept small, since many hums start at the chorus."""
MID_PHRASE = 0.1
"""For not starting after a long note or a rest."""
NOTE_COUNT = 0.2
"""Per squared log of the ratio between the numbers of notes."""
FLATNESS = 0.15
"""Per log of the hum's pitch variance over the passage's. Singers narrow intervals, whereas a
passage that fits by chance tends to be flatter than the hum."""
MAX_FLATNESS = 1.0

START_FRAMES = 24
"""A hum that starts this near the song's start counts as starting there."""
NEAR_FRAMES = 6
"""The same for a phrase."""
PHRASE_END_FRAMES = 36
"""A note this long, with any rest after it, surely ends a phrase."""


def misfits(
    index: Index, hum: Hum, frames: Frames, rows: Ints, cost: Floats, paths: Floats, tempos: Floats
) -> Floats:
    opening, notes, variance = _survey(
        index.columns["cents"], index.columns["marks"], rows, paths, frames.weight
    )
    sung = np.cov(frames.pitch, aweights=frames.weight, bias=True)
    doubt = (
        TEMPO * np.log2(np.maximum(tempos, 0.1)) ** 2
        + MID_SONG * (np.abs(paths[:, 0]) > START_FRAMES)
        + MID_PHRASE * (1 - opening)
        + NOTE_COUNT * np.log(notes / max(len(hum.contour.onsets), 1)) ** 2
        + FLATNESS * np.clip(np.log((sung + 0.1) / (variance + 0.1)), -MAX_FLATNESS, MAX_FLATNESS)
    )
    return (cost + COST_FLOOR) * np.exp(doubt)


@kernel
def _survey(cents: Ragged, marks: Ragged, rows: Ints, paths: Floats, weight: Floats) -> Floats:
    """Of each passage: how surely it opens a phrase, its number of notes, its pitch variance."""
    found = np.empty((3, len(rows)))
    for place, row in enumerate(rows):
        mark = marks.values[marks.bounds[row] : marks.bounds[row + 1]]
        line, last = cents.values[cents.bounds[row] :], len(mark) - 1
        start, end = min(max(int(paths[place, 0]), 0), last), min(int(paths[place, -1]), last)
        opening = 0.0
        for frame in range(max(start - NEAR_FRAMES, 0), min(start + NEAR_FRAMES, last) + 1):
            if mark[frame] % RESTING == 0:
                before = mark[frame - 1] % RESTING + 1 if frame else PHRASE_END_FRAMES
                if frame > 4 and mark[frame - 5] >= RESTING:
                    before += 12
                opening = max(opening, min(before / PHRASE_END_FRAMES, 1) ** 2)
        notes = 1
        for value in mark[start + 1 : max(end, start) + 1]:
            notes += value % RESTING == 0
        total = squares = 0.0
        for i in range(len(weight)):
            pitch = line[min(max(int(paths[place, i] + 0.5), 0), last)] * 0.01
            total += weight[i] * pitch
            squares += weight[i] * pitch * pitch
        found[0, place], found[1, place] = opening, notes
        found[2, place] = squares / len(weight) - (total / len(weight)) ** 2
    return found
