import itertools

import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.vocal.units import best_units, choose_line, link_peaks, pitch_trend


def test_peaks_are_chained_only_to_near_ones_in_the_next_frame():
    frames, columns = np.array([0, 0, 1, 1, 1, 3]), np.array([10, 50, 8, 13, 70, 13])
    heights = np.array([1.0, 1, 1, 2, 1, 1])
    assert link_peaks(frames, columns, heights, 5).tolist() == [-1, -1, -1, 0, -1, -1]


def test_the_trend_ignores_a_burst_and_follows_a_lasting_change():
    salience = np.zeros((320, 100))
    salience[:160, 25] = salience[160:, 65] = 1
    salience[70:74, 95] = 2
    trend = pitch_trend(salience, 10)
    assert trend[:150] == pytest.approx(25)
    assert trend[170:] == pytest.approx(65)


def test_a_frame_whose_units_overlap_the_line_keeps_a_guess():
    salience = np.zeros((20, 40))
    salience[:12, 20] = salience[10:15, 24] = 1
    line, voiced = choose_line(salience, pitches=np.arange(40.0, 80), peak_hz=20)
    assert voiced.tolist() == [True] * 12 + [False] * 8
    assert line[:15, 0].tolist() == [60] * 12 + [64] * 3


UNIT = st.tuples(st.integers(0, 8), st.integers(1, 4), st.integers(0, 9), st.integers(-2, 9))


@given(units=st.lists(UNIT, min_size=1, max_size=6))
def test_the_dp_earns_as_much_as_the_best_of_all_sequences(units):
    """A unit is (first frame, length, column, gain per frame)."""

    def earned(sequence):
        pairs = list(itertools.pairwise(sorted(sequence)))
        if any(one[0] + one[1] > other[0] for one, other in pairs):
            return -np.inf
        jumps = sum(abs(one[2] - other[2]) for one, other in pairs)
        return sum(length * gain for _, length, _, gain in sequence) - 1.5 * jumps

    peaks = sorted((unit[0] + i, n) for n, unit in enumerate(units) for i in range(unit[1]))
    previous = [peaks.index((f - 1, n)) if (f - 1, n) in peaks else -1 for f, n in peaks]
    frames, owner = np.transpose(peaks).copy()
    columns, gains = np.array(units)[owner].T[2:].copy()
    kept = best_units(frames, columns, gains.astype(float), np.array(previous), 1.5)

    assert set(owner[kept]).isdisjoint(owner[~kept])
    choices = (itertools.combinations(units, count + 1) for count in range(len(units)))
    assert earned([units[n] for n in set(owner[kept])]) == max(
        map(earned, itertools.chain(*choices))
    )
