import pytest

from tools.bench.search.calibration_plot import calibration
from tools.bench.search.outcome import Outcome


def test_a_search_without_its_song_counts_as_half_a_wrong_answer():
    outcomes = [
        Outcome("s", "a", "x", rank=1, probability=0.9, probability_when_absent=0.9),
        Outcome("s", "b", "x", rank=2, probability=0.1),
        Outcome("s", "c", "x", error="only silence"),
    ]
    said, right = calibration(outcomes)
    assert (said, right) == (pytest.approx([0.1, 0.9]), pytest.approx([0, 2 / 3]))
