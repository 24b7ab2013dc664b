"""Statistics of the passage that each path runs over. The fitted models read them."""

from typing import NamedTuple

import numpy as np

from indexer.compute import fold_octave, kernel
from indexer.index import NO_PITCH, RESTING, Excerpts
from schemas.melody import Floats, Ints
from searcher.alignment.dtw import HumFrames

NEAR_FRAMES = 6
"""A path that starts this near a phrase's start counts as starting there."""
PHRASE_END_FRAMES = 36
"""A note this long surely ends a phrase."""
REST_FRAMES, REST_BONUS_FRAMES = 5, 12
"""A rest this long adds this much to the length of the note before it."""
SLIP = 8.0
"""Semitones from the hum beyond which the song's pitch is taken to be in another octave."""


class PathStats(NamedTuple):
    """Parallel arrays, one entry a path."""

    opening: Floats
    """How surely it starts a phrase, from 0 to 1."""
    notes: Floats
    variance: Floats
    resting: Floats
    """The share of its frames."""
    density: Floats
    """The mean number of pitch candidates in a frame."""
    length: Floats
    """Of the whole melody, in frames."""


@kernel
def path_stats(excerpts: Excerpts, paths: Floats, keys: Floats, hum: HumFrames) -> PathStats:
    found = np.empty((6, len(paths)))
    for at in range(len(paths)):
        first, held = excerpts.starts[at], excerpts.stops[at] - excerpts.starts[at]
        mark, cents = excerpts.marks[at, :held], excerpts.cents[at]
        start = min(max(int(paths[at, 0]) - first, 0), held - 1)
        stop = min(max(int(paths[at, -1]) - first, start) + 1, held)
        notes, rests, rivals = np.int32(1), np.int32(0), np.int32(0)
        for frame in range(np.uint64(start + 1), np.uint64(stop)):
            notes += mark[frame] & RESTING - 1 == 0
            rests += mark[frame] >= RESTING
        for rank in range(1, len(cents)):
            for frame in range(np.uint64(start), np.uint64(stop)):
                rivals += cents[rank, frame] != NO_PITCH
        found[0, at], found[1, at] = _opening(mark, start), notes
        found[2, at] = _variance(cents[0, :held], first, paths[at], keys[at], hum)
        found[3, at], found[4, at] = rests / (stop - start), 1 + rivals / (stop - start)
        found[5, at] = excerpts.lengths[at]
    return PathStats(found[0], found[1], found[2], found[3], found[4], found[5])


@kernel
def _variance(cents: Ints, first: int, path: Floats, key: Floats, hum: HumFrames) -> float:
    """Of the song's pitch along a path, in the octave of the hum. The weights have a mean of 1."""
    sung, weight = hum.pitch, hum.weight
    total = squares = 0.0
    for i in range(len(path)):
        pitch = cents[min(max(int(path[i] + 0.5) - first, 0), len(cents) - 1)] * 0.01
        error = sung[i] - key[i] - pitch
        if abs(error) > SLIP:
            pitch += error - fold_octave(error)
        total += weight[i] * pitch
        squares += weight[i] * pitch**2
    return squares / len(path) - (total / len(path)) ** 2


@kernel
def _opening(mark: Ints, start: int) -> float:
    """How surely a phrase starts near a frame, by the length of the note before.

    Only an excerpt from the start of its song has a path so near its own frame 0.
    """
    longest = 0
    for frame in range(max(start - NEAR_FRAMES, 0), min(start + NEAR_FRAMES + 1, len(mark))):
        if frame == 0:
            return 1.0
        if mark[frame] % RESTING == 0:
            rested = mark[max(frame - REST_FRAMES, 0)] >= RESTING
            longest = max(longest, mark[frame - 1] % RESTING + 1 + REST_BONUS_FRAMES * rested)
    return min(longest / PHRASE_END_FRAMES, 1) ** 2
