"""The dynamic time warping (DTW) that lays a hum over passages of songs.

A passage has been stretched to the hum's tempo and is `band - 1` frames longer than the hum, so
frame `i` of the hum may fall on any of its frames `i` to `i + band - 1`. From one frame of the hum
to the next, the path moves on by one frame or, at a cost, by none (a stall) or two (a skip). Every
path carries its own key, which follows the singer's errors. Where the hum has paused, a path may
also jump ahead, over a fill or an answering voice that the singer left out.

Costs are in semitones of error for one frame. All arithmetic is float32.
"""

from typing import NamedTuple, Self

import numpy as np

from indexer.compute import kernel, least_at
from schemas.melody import Floats, Ints
from searcher.params import PitchCosts

LANES = 16
"""Passages that are aligned side by side, so that each step is one long vector operation."""
UNREACHABLE = np.float32(1e9)
OCTAVE = np.float32(12)
ZERO = np.float32(0)


class KernelCosts(NamedTuple):
    """The `PitchCosts` that the kernel reads, and that of missing data, in its own precision."""

    slack: np.float32
    cap: np.float32
    octave: np.float32
    near_miss: np.float32
    near_miss_pull: np.float32
    missing: np.float32

    @classmethod
    def of(cls, costs: PitchCosts, missing: float) -> Self:
        return cls._make(
            map(np.float32, [*(getattr(costs, name) for name in cls._fields[:-1]), missing])
        )


class HumFrames(NamedTuple):
    """A hum, and the costs that hold at each of its frames."""

    pitch: Floats
    weight: Floats
    """Multiplies the cost of the pitch."""
    drift: Floats
    """The share of the error that the key takes up."""
    stall: Floats
    skip: Floats
    jump: Floats
    """For going ahead by any distance before this frame; infinite but at the end of a pause."""
    onset: Floats
    """For falling where the song starts a note; negative where the hum starts one too."""
    busy: Floats
    """For falling where the song leaves no room for a breath."""


class Passages(NamedTuple):
    pitches: Floats
    """(passages, ranks, frames)"""
    rhythm: Floats
    """(passages, 2, frames): how far each frame is an onset, and how far it is busy."""
    trust: Floats
    """(passages, ranks or 0, frames). For the first rank, the share of the frame's cost that goes
    by its pitch, while the rest is that of missing data. For the others, their handicap. A score
    has none, and is trusted in full."""


@kernel
def dtw(
    hum: HumFrames, passages: Passages, keys: Floats, costs: KernelCosts
) -> tuple[Floats, Ints, Floats]:
    """Find each passage's cheapest path, starting `keys` semitones below the hum.

    Returns its cost, and for each frame of the hum the passage's frame and the key.
    """
    count, ranks, width = passages.pitches.shape
    frames = len(hum.pitch)
    cells = (width - frames + 1) * LANES
    # A row has one unreachable cell on either side of the band.
    totals = np.full((frames + 1, cells + 2 * LANES), UNREACHABLE, np.float32)
    totals[0, LANES:-LANES] = 0
    drifted = np.zeros_like(totals)
    pitches = np.zeros((ranks, width * LANES), np.float32)
    rhythm = np.zeros((2, width * LANES), np.float32)
    trust = np.ones((ranks, width * LANES), np.float32)
    no_handicap, missing = np.zeros(cells, np.float32), costs.missing
    cost, error = np.empty(cells, np.float32), np.empty(cells, np.float32)

    best = np.empty(count, np.float32)
    paths, path_keys = np.empty((count, frames), np.int32), np.empty((count, frames), np.float32)
    for first in range(0, count, LANES):
        lanes = min(LANES, count - first)
        for lane in range(lanes):
            _interleave(passages.pitches[first + lane], pitches, lane)
            _interleave(passages.rhythm[first + lane], rhythm, lane)
            _interleave(passages.trust[first + lane], trust, lane)
            drifted[0, lane::LANES] = keys[first + lane]
        for i in range(frames):
            total, key = totals[i + 1, LANES:-LANES], drifted[i + 1, LANES:-LANES]
            if hum.jump[i] < UNREACHABLE:
                _jump(totals[i, :-LANES], drifted[i], hum.jump[i])
            _step(totals[i], drifted[i], hum.stall[i], hum.skip[i], total, key)
            for rank in range(ranks):
                song, handicap = (
                    pitches[rank, i * LANES :],
                    trust[rank, i * LANES :] if rank else no_handicap,
                )
                _compare(hum.pitch[i], key, song, handicap, rank, costs, cost, error)
            onset, busy = rhythm[0, i * LANES :], rhythm[1, i * LANES :]
            weight, drift, trusted = hum.weight[i], hum.drift[i], trust[0, i * LANES :]
            onset_cost, busy_cost = hum.onset[i], hum.busy[i]
            for cell in range(cells):
                timing = onset_cost * onset[cell] + busy_cost * busy[cell]
                total[cell] += weight * (missing + trusted[cell] * (cost[cell] - missing)) + timing
                key[cell] += drift * trusted[cell] * error[cell]
        done = slice(first, first + lanes)
        _trace(totals, drifted, hum, best[done], paths[done], path_keys[done])
    return best, paths, path_keys


@kernel
def _interleave(passage: Floats, lanes: Floats, lane: int) -> None:
    for channel in range(passage.shape[0]):
        for frame in range(passage.shape[1]):
            lanes[channel, np.uint64(frame * LANES + lane)] = passage[channel, frame]


@kernel
def _jump(totals: Floats, keys: Floats, cost: float) -> None:
    """Let each cell of a row be entered from the cheapest one behind it."""
    for lane in range(LANES):
        origin = lane
        for cell in range(lane + LANES, len(totals), LANES):
            if totals[cell] < totals[origin]:
                origin = cell
            elif totals[origin] + cost <= totals[cell]:
                totals[cell], keys[cell] = totals[origin] + cost, keys[origin]


@kernel
def _step(
    totals: Floats, keys: Floats, stall: float, skip: float, total: Floats, key: Floats
) -> None:
    """Enter each cell from the cheapest of its three neighbours in the row before."""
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
    pitch: float,
    key: Floats,
    song: Floats,
    handicap: Floats,
    rank: int,
    costs: KernelCosts,
    cost: Floats,
    error: Floats,
) -> None:
    """Keep in `cost` and `error` those of the best candidate up to this rank."""
    slack, cap, octave = costs.slack, costs.cap, costs.octave
    near_miss, near_miss_pull = costs.near_miss, costs.near_miss_pull
    for cell in range(len(cost)):
        plain = pitch - key[cell] - song[cell]
        folded = plain - np.copysign(OCTAVE, plain)
        slipped = abs(folded) + octave < abs(plain)
        off = folded if slipped else plain
        this = (abs(folded) + octave if slipped else abs(plain)) - slack
        this = (this if this > ZERO else ZERO) + handicap[cell]
        pull = near_miss_pull * off if this < near_miss else ZERO
        so_far, error_so_far = (cost[cell], error[cell]) if rank else (cap, pull)
        cost[cell] = this if this < so_far else so_far
        error[cell] = off if this < so_far else error_so_far


@kernel
def _trace(
    totals: Floats,
    drifted: Floats,
    hum: HumFrames,
    best: Floats,
    paths: Ints,
    keys: Floats,
) -> None:
    """Walk each lane back from its cheapest end, and fill in `best`, `paths` and `keys`."""
    cells, stall, skip = np.empty(len(best), np.int64), hum.stall, hum.skip
    for lane in range(len(best)):
        cells[lane] = lane + LANES * least_at(totals[-1, lane::LANES])
        best[lane] = totals[-1, cells[lane]]
    for i in range(len(stall) - 1, -1, -1):
        for lane, cell in enumerate(cells):
            paths[lane, i], keys[lane, i] = i + cell // LANES - 1, drifted[i + 1, cell]
            skipped = totals[i, cell - LANES] + skip[i]
            stalled = totals[i, cell + LANES] + stall[i]
            uneven = -LANES if skipped < stalled else LANES
            cells[lane] += uneven * (min(skipped, stalled) < totals[i, cell])
            if hum.jump[i] < UNREACHABLE:
                origin = lane + LANES * least_at(totals[i, lane : cells[lane] : LANES])
                if totals[i, origin] + hum.jump[i] <= totals[i, cells[lane]]:
                    cells[lane] = origin
