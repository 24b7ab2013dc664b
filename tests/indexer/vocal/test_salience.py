import itertools

import numpy as np
import pytest
from hypothesis import given, strategies as st
from hypothesis.extra.numpy import arrays

from indexer.vocal.salience import path_scores, ranked_peaks
from indexer.vocal.singer import follow_singer

PITCHES = np.arange(40, 85, 0.5)


def test_peaks_are_ranked_by_height_and_a_plateau_counts_once():
    columns, heights = ranked_peaks(np.array([[2.0, 1, 5, 5, 0, 3, 1]]), 4)
    assert columns[0, :3].tolist() == [2, 5, 0]
    assert heights.tolist() == [[5, 3, 2, -np.inf]]


@given(
    scores=arrays(float, st.tuples(st.integers(1, 4), st.just(4)), elements=st.integers(-9, 9)),
    step=st.integers(0, 4),
    leap=st.sampled_from([3.0, np.inf]),
)
def test_path_scores_agree_with_trying_every_path(scores, step, leap):
    frames = np.arange(len(scores))
    best = np.full(scores.shape, -np.inf)
    for path in itertools.product(range(4), repeat=len(scores)):
        total = scores[frames, path].sum() - np.minimum(step * np.abs(np.diff(path)), leap).sum()
        best[frames, path] = np.maximum(best[frames, path], total)
    found = path_scores(scores, step_cost=float(step), leap_cost=leap)
    assert found == pytest.approx(best - best.max())


def follow(*ridges):
    """The singer in 20 s of faint salience with ridges of (first frame, stop, pitch, height)."""
    salience = np.full((1000, len(PITCHES)), 1e-8)
    for first, stop, pitch, height in ridges:
        salience[first:stop] += height * np.exp(-(((PITCHES - pitch) / 0.4) ** 2))
    return follow_singer(salience, pitches=PITCHES, hop_s=0.02)


def test_pitch_is_found_between_the_columns():
    candidates, voiced = follow((0, 1000, 60.2, 1))
    assert voiced.all()
    assert candidates[:, 0] == pytest.approx(60.2, abs=0.03)
    assert np.isnan(candidates[:, 1:]).all()


def test_a_brief_louder_note_is_only_the_second_candidate():
    candidates, _ = follow((0, 1000, 60, 1), (500, 503, 64, 3))
    assert candidates[501, :2] == pytest.approx([60, 64], abs=0.01)


def test_a_louder_bass_line_far_from_the_register_is_passed_over():
    candidates, _ = follow((0, 1000, 65, 1), (400, 600, 41, 5))
    assert candidates[:, 0] == pytest.approx(65, abs=0.01)


def test_the_other_singer_of_a_duet_is_followed_over_a_faint_backing():
    duet = (0, 400, 69, 1), (400, 600, 48, 1), (600, 1000, 69, 1)
    candidates, voiced = follow(*duet, (0, 1000, 67, 0.02))
    assert voiced.all()
    assert candidates[400:600, 0] == pytest.approx(48, abs=0.01)


def test_a_faint_introduction_is_unvoiced_but_keeps_its_guess():
    candidates, voiced = follow((0, 300, 62, 1e-3), (300, 1000, 60, 1))
    assert voiced.tolist() == [False] * 300 + [True] * 700
    assert candidates[:300, 0] == pytest.approx(62, abs=0.01)
