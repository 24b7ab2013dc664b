import re

import numba
import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.compute.jit import OPTIONS
from searcher.alignment import dtw as kernels
from searcher.alignment.dtw import HumFrames, KernelCosts, Passages, dtw

COSTS = KernelCosts(*np.float32([0.25, 1.5, 0.5, 0.25, 4, 0.6]))


def reference(hum, candidates, rhythm, first_key):
    """The same DTW in plain Python: a cell is (cost, key, path)."""
    band = candidates.shape[1] - len(hum.pitch) + 1
    row = {column - 1: (0.0, first_key, []) for column in range(band)}
    for i, pitch in enumerate(hum.pitch):
        previous, row = row, {}
        for column in range(i, i + band):
            steps = [(column - 1, 0), (column, hum.stall[i]), (column - 2, hum.skip[i])]
            entries = [
                (previous[j][0] + fee, *previous[j][1:]) for j, fee in steps if j in previous
            ]
            total, key, path = min(entries, key=lambda entry: entry[0])
            readings = []
            for rank, candidate in enumerate(candidates[:, column]):
                for octave in (0, 12, -12):
                    error = pitch - key - candidate - octave
                    cost = max(abs(error) + COSTS.octave * (octave != 0) - COSTS.slack, 0)
                    readings.append((cost + COSTS.rank * rank, error))
            cost, error = min(readings)
            if cost >= COSTS.cap:
                first_cost, first_error = min(readings[:3])
                cost, error = (
                    COSTS.cap,
                    COSTS.near_miss_pull * first_error * (first_cost < COSTS.near_miss),
                )
            total += hum.weight[i] * cost + hum.onset[i] * rhythm[0, column]
            total += hum.busy[i] * rhythm[1, column]
            row[column] = (total, key + hum.drift[i] * error, [*path, column])
    return min(row.values())


def align(pitch, *ranks, drift=0.0):
    """The cost of one passage, at even costs and with no rhythm."""
    costs = np.outer([1, drift, 0.5, 0.5, 0, 0], np.ones(len(pitch)))
    passages = Passages(np.float32([ranks]), np.zeros((1, 2, len(ranks[0])), np.float32))
    costs, paths, _ = dtw(HumFrames(*np.float32([pitch, *costs])), passages, np.float32([0]), COSTS)
    return costs[0], paths[0].tolist()


@given(st.integers(0, 10_000), st.integers(1, 12), st.integers(1, 7), st.integers(1, 5))
def test_the_compiled_programme_agrees_with_a_plain_one(seed, frames, band, ranks):
    random = np.random.default_rng(seed)
    count, width = 19, frames + band - 1
    hum = HumFrames(*np.float32([random.normal(60, 1, frames), *random.uniform(0, 1, (6, frames))]))
    octaves = 12 * random.integers(-1, 2, (count, ranks, width))
    candidates = np.float32(random.normal(60, 1.5, octaves.shape) + octaves)
    rhythm = np.float32(random.uniform(0, 1, (count, 2, width)))
    keys = np.float32(random.normal(0, 1, count))

    costs, paths, path_keys = dtw(hum, Passages(candidates, rhythm), keys, COSTS)

    for at in range(count):
        cost, key, path = reference(hum, candidates[at], rhythm[at], keys[at])
        assert (costs[at], path_keys[at, -1]) == pytest.approx((cost, key), abs=1e-3)
        assert paths[at].tolist() == path


def test_a_held_note_costs_one_stall():
    assert align([60, 64, 64, 67], [50, 60, 64, 67, 50, 50]) == (0.5, [1, 2, 2, 3])


def test_a_wrong_note_costs_no_more_than_the_cap():
    assert align([60, 90, 67], [60, 64, 67])[0] == COSTS.cap


def test_a_lower_candidate_costs_its_rank():
    assert align([60, 64], [60, 55], [40, 58], [40, 64])[0] == 2 * COSTS.rank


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
        "_compare": (one, row, row, 1, COSTS, row, row),
    }
    compiled = numba.njit(getattr(kernels, loop).py_func, **OPTIONS)
    compiled(*arguments[loop])
    [code] = compiled.inspect_llvm().values()
    assert re.search(r"fadd .*<\d+ x float>", code)
