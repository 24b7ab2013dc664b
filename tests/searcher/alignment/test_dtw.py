import re

import numba
import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.compute.jit import OPTIONS
from searcher.alignment import dtw as kernels
from searcher.alignment.dtw import HumFrames, KernelCosts, Passages, dtw

COSTS = KernelCosts(*np.float32([0.25, 1.5, 0.5, 4, 0.6, 0.75]))


def reference(hum, pitches, rhythm, trust, first_key):
    """The same DTW in plain Python: a cell is (cost, key, path)."""
    band = pitches.shape[1] - len(hum.pitch) + 1
    row = {column - 1: (0.0, first_key, []) for column in range(band)}
    for i, pitch in enumerate(hum.pitch):
        previous, row = row, {}
        jumps = {j: (total + hum.jump[i], *rest) for j, (total, *rest) in previous.items()}
        previous = {j: min([previous[j], *(jumps[k] for k in jumps if k < j)]) for j in previous}
        for column in range(i, i + band):
            steps = [(column - 1, 0), (column, hum.stall[i]), (column - 2, hum.skip[i])]
            entries = [
                (previous[j][0] + fee, *previous[j][1:]) for j, fee in steps if j in previous
            ]
            total, key, path = min(entries, key=lambda entry: entry[0])
            readings = []
            for rank, candidate in enumerate(pitches[:, column]):
                for octave in (0, 12, -12):
                    error = pitch - key - candidate - octave
                    cost = max(abs(error) + COSTS.octave * (octave != 0) - COSTS.slack, 0)
                    readings.append((cost + trust[rank, column] * (rank > 0), error))
            cost, error = min(readings)
            if cost >= COSTS.cap:
                first_cost, first_error = min(readings[:3])
                pull = COSTS.near_miss_pull * (first_cost < COSTS.near_miss)
                cost, error = COSTS.cap, pull * first_error
            trusted = trust[0, column]
            total += hum.weight[i] * (trusted * cost + (1 - trusted) * COSTS.missing)
            total += hum.onset[i] * rhythm[0, column] + hum.busy[i] * rhythm[1, column]
            row[column] = (total, key + hum.drift[i] * trusted * error, [*path, column])
    return min(row.values())


def align(pitch, *ranks, drift=0.0, trust=(), pause=None):
    """The cost and the path in one passage, at even costs and with no rhythm."""
    costs = np.outer([1, drift, 0.5, 0.5, np.inf, 0, 0], np.ones(len(pitch)))
    costs[4, [] if pause is None else pause] = 0.25
    width = len(ranks[0])
    passages = Passages(
        np.float32([ranks]),
        np.zeros((1, 2, width), np.float32),
        np.float32(trust).reshape(1, -1, width),
    )
    costs, paths, _ = dtw(HumFrames(*np.float32([pitch, *costs])), passages, np.float32([0]), COSTS)
    return costs[0], paths[0].tolist()


@given(st.integers(0, 10_000), st.integers(1, 12), st.integers(1, 7), st.integers(1, 5))
def test_the_compiled_dtw_agrees_with_a_plain_one(seed, frames, band, ranks):
    random = np.random.default_rng(seed)
    count, width = 19, frames + band - 1
    hum = HumFrames(*np.float32([random.normal(60, 1, frames), *random.uniform(0, 1, (7, frames))]))
    hum.jump[random.random(frames) < 0.7] = np.inf
    octaves = 12 * random.integers(-1, 2, (count, ranks, width))
    pitches = np.float32(random.normal(60, 1.5, octaves.shape) + octaves)
    rhythm, trust = (np.float32(random.uniform(0, 1, (count, n, width))) for n in (2, ranks))
    keys = np.float32(random.normal(0, 1, count))

    costs, paths, path_keys = dtw(hum, Passages(pitches, rhythm, trust), keys, COSTS)

    for at in range(count):
        cost, key, path = reference(hum, pitches[at], rhythm[at], trust[at], keys[at])
        assert (costs[at], path_keys[at, -1]) == pytest.approx((cost, key), abs=1e-3)
        assert paths[at].tolist() == path


def test_a_held_note_costs_one_stall():
    assert align([60, 64, 64, 67], [50, 60, 64, 67, 50, 50]) == (0.5, [1, 2, 2, 3])


def test_a_wrong_note_costs_no_more_than_the_cap():
    assert align([60, 90, 67], [60, 64, 67])[0] == COSTS.cap


def test_a_lower_candidate_costs_its_handicap():
    trust = [[1, 1], [0.25, 0.25], [0.5, 0.5]]
    assert align([60, 64], [60, 55], [40, 58], [40, 64], trust=trust)[0] == 0.5


def test_missing_data_costs_the_same_whatever_is_sung():
    costs = [align([60, sung, 67], [60, 64, 67], trust=[1, 0, 1])[0] for sung in (64, 90)]
    assert costs == [COSTS.missing] * 2


def test_only_after_a_pause_is_a_fill_jumped_over():
    sung, song = [60, 64, 67, 62], [60, 64, 30, 30, 30, 30, 67, 62]
    assert align(sung, song, pause=2) == (0.25, [0, 1, 6, 7])
    assert align(sung, song)[0] > 2


def test_the_key_follows_a_drifting_singer():
    song = np.tile([60, 64, 67], 20)
    sung = song + np.linspace(0, 3, 60)
    assert align(sung, song, drift=0.3)[0] == 0
    assert align(sung, song, drift=0.0)[0] > 30


@pytest.mark.parametrize("loop", ["_step", "_compare"])
def test_the_inner_loops_are_vector_code(loop):
    if loop == "_step" and numba.version_info.short < (0, 62):
        pytest.skip("this Numba leaves the loop scalar")
    row, one = np.zeros(64, np.float32), np.float32(1)
    arguments = {
        "_step": (np.zeros(96, np.float32), np.zeros(96, np.float32), one, one, row, row),
        "_compare": (one, row, row, row, 1, COSTS, row, row),
    }
    compiled = numba.njit(getattr(kernels, loop).py_func, **OPTIONS)
    compiled(*arguments[loop])
    [code] = compiled.inspect_llvm().values()
    assert re.search(r"fadd .*<\d+ x float>", code)
