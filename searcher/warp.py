"""The dynamic programme that lays a hum over passages of songs.

A passage has been stretched to the hum's tempo and is `band - 1` frames longer than the hum, so
frame `i` of the hum may fall on any of its frames `i` to `i + band - 1`. From one frame of the hum
to the next, the path moves on by one frame, or at a cost by none or two. Every path carries its
own key, which follows the singer's errors slowly.
"""

from typing import NamedTuple

import numpy as np

from indexer.jit import kernel
from schemas.melody import Floats, Ints

LANES = 16
"""Passages that are aligned side by side, so that each step is one long vector operation."""
UNREACHABLE = np.float32(1e9)
OCTAVE = np.float32(12)


class Costs(NamedTuple):
    """All in semitones of error for one frame."""

    slack: float
    """An error this small is free."""
    cap: float
    """A wrong note costs no more than this."""
    octave: float
    """For the right note in the next octave."""
    rank: float
    """For each rank that a candidate stands below the first."""
    stall: float
    skip: float
    drift: float
    """The share of a frame's error that the key takes up."""
    pull: float
    """The largest error that pulls on the key in full."""


class Frames(NamedTuple):
    """A hum, frame by frame."""

    pitch: Floats
    weight: Floats
    """How much an error of pitch counts here."""
    cues: Floats
    """(cues, frames): what it costs here to meet each of a passage's cues at full strength."""


class Passages(NamedTuple):
    candidates: Floats
    """(passages, ranks, frames)"""
    cues: Floats
    """(passages, cues, frames): evidence other than pitch, such as note starts."""


@kernel
def warp(
    hum: Frames, passages: Passages, keys: Floats, costs: Costs
) -> tuple[Floats, Ints, Floats]:
    """Find each passage's cheapest path, starting `keys` semitones below the hum.

    Returns its cost, and for each frame of the hum the passage's frame and the key.
    """
    count, ranks, width = passages.candidates.shape
    frames = len(hum.pitch)
    cells = (width - frames + 1) * LANES
    # A row has one unreachable cell on either side of the band.
    totals = np.full((frames + 1, cells + 2 * LANES), UNREACHABLE, np.float32)
    drifted = np.zeros_like(totals)
    totals[0, LANES:-LANES] = 0
    candidates = np.zeros((ranks, width * LANES), np.float32)
    cues = np.zeros((len(hum.cues), width * LANES), np.float32)
    cost, error = np.empty(cells, np.float32), np.empty(cells, np.float32)

    best = np.empty(count, np.float32)
    paths, path_keys = np.empty((count, frames), np.int32), np.empty((count, frames), np.float32)
    for first in range(0, count, LANES):
        lanes = min(LANES, count - first)
        for lane in range(lanes):
            _interleave(passages.candidates[first + lane], candidates, lane)
            _interleave(passages.cues[first + lane], cues, lane)
            drifted[0, lane::LANES] = keys[first + lane]
        for frame in range(frames):
            total, key = totals[frame + 1, LANES:-LANES], drifted[frame + 1, LANES:-LANES]
            _step(totals[frame], drifted[frame], total, key, costs)
            for rank in range(ranks):
                song = candidates[rank, frame * LANES :]
                _compare(hum.pitch[frame], song, rank, key, cost, error, costs)
            _charge(hum.weight[frame], cost, error, total, key, costs)
            for cue in range(len(cues)):
                _add(hum.cues[cue, frame], cues[cue, frame * LANES :], total)
        for lane in range(lanes):
            at = first + lane
            best[at] = _trace(totals, drifted, lane, paths[at], path_keys[at], costs)
    return best, paths, path_keys


@kernel
def _interleave(passage: Floats, lanes: Floats, lane: int) -> None:
    for channel in range(passage.shape[0]):
        for frame in range(passage.shape[1]):
            lanes[channel, np.uint64(frame * LANES + lane)] = passage[channel, frame]


@kernel
def _step(totals: Floats, keys: Floats, total: Floats, key: Floats, costs: Costs) -> None:
    """Enter each cell from the cheapest of its three neighbours in the row before."""
    stall, skip = np.float32(costs.stall), np.float32(costs.skip)
    for cell in range(len(total)):
        behind, level, ahead = cell, cell + LANES, cell + 2 * LANES
        steady, skipped, stalled = totals[level], totals[behind] + skip, totals[ahead] + stall
        steady_key, skipped_key, stalled_key = keys[level], keys[behind], keys[ahead]
        uneven = skipped if skipped < stalled else stalled
        uneven_key = skipped_key if skipped < stalled else stalled_key
        total[cell] = uneven if uneven < steady else steady
        key[cell] = uneven_key if uneven < steady else steady_key


@kernel
def _compare(
    pitch: float, song: Floats, rank: int, key: Floats, cost: Floats, error: Floats, costs: Costs
) -> None:
    """Keep in `cost` and `error` those of the best candidate so far."""
    slack, octave = np.float32(costs.slack), np.float32(costs.octave)
    cap, handicap = np.float32(costs.cap), np.float32(costs.rank * rank)
    zero = np.float32(0)
    for cell in range(len(cost)):
        plain = pitch - key[cell] - song[cell]
        folded = plain - np.copysign(OCTAVE, plain)
        slipped = abs(folded) + octave < abs(plain)
        off = folded if slipped else plain
        this = (abs(folded) + octave if slipped else abs(plain)) - slack
        this = (this if this > zero else zero) + handicap
        so_far = cost[cell] if rank else cap
        error_so_far = error[cell] if rank else zero
        cost[cell] = this if this < so_far else so_far
        error[cell] = off if this < so_far else error_so_far


@kernel
def _charge(
    weight: float, cost: Floats, error: Floats, total: Floats, key: Floats, costs: Costs
) -> None:
    drift, pull = np.float32(costs.drift * weight), np.float32(costs.pull)
    for cell in range(len(total)):
        total[cell] += weight * cost[cell]
        off = error[cell] if error[cell] < pull else pull
        key[cell] += drift * (off if off > -pull else -pull)


@kernel
def _add(price: float, cue: Floats, total: Floats) -> None:
    for cell in range(len(total)):
        total[cell] += price * cue[cell]


@kernel
def _trace(
    totals: Floats, keys: Floats, lane: int, path: Ints, path_keys: Floats, costs: Costs
) -> float:
    """Walk one lane back from its cheapest end, and return that end's cost."""
    cell = lane + LANES * np.argmin(totals[-1, lane::LANES])
    best = totals[-1, cell]
    for frame in range(len(path) - 1, -1, -1):
        path[frame], path_keys[frame] = frame + cell // LANES - 1, keys[frame + 1, cell]
        skipped = totals[frame, cell - LANES] + np.float32(costs.skip)
        stalled = totals[frame, cell + LANES] + np.float32(costs.stall)
        if min(skipped, stalled) < totals[frame, cell]:
            cell += -LANES if skipped < stalled else LANES
    return best
