import numpy as np
import pytest
from hypothesis import given, strategies as st

from schemas.melody import make_notes
from schemas.transcription import MAX_BEATS, SHORTEST_BEATS
from searcher.transcription.rhythm import note_values

BEATS = np.array([1, 1, 1.5, 0.5, 0.75, 0.25, 1, 2, 0.5, 1, 0.5, 3, 1, 1, 1, 0.5, 0.5, 1, 4])


def played(lengths_s):
    return make_notes(np.cumsum(lengths_s) - lengths_s, 0.85 * np.asarray(lengths_s), 60)


@pytest.mark.parametrize("bpm", [80, 100, 126])
def test_exact_values_and_tempo_come_back(bpm):
    beats, tempo_bpm = note_values(played(BEATS * 60 / bpm))
    assert beats.tolist() == BEATS.tolist()
    assert tempo_bpm == pytest.approx(bpm, rel=0.001)


@pytest.mark.parametrize(
    "bpm", [np.linspace(80, 125, 38), np.linspace(120, 80, 38), np.repeat([95, 114], 19)]
)
def test_values_hold_while_the_tempo_changes(bpm):
    twice = np.tile(BEATS, 2)
    assert note_values(played(twice * 60 / bpm))[0].tolist() == twice.tolist()


def test_an_unsteady_singer_gets_plain_values():
    plain = np.array([1, 1, 1, 1, 1, 1, 2, 1, 1, 0.5, 0.5, 1, 2])
    lengths_s = 0.55 * plain + np.random.default_rng(0).normal(0, 0.04, len(plain))
    assert note_values(played(lengths_s))[0].tolist() == plain.tolist()


def test_a_long_pause_changes_neither_the_other_values_nor_the_tempo():
    onsets_s = np.r_[0.6 * np.arange(6), 100 + 0.6 * np.arange(6)]
    beats, tempo_bpm = note_values(make_notes(onsets_s, 0.5, 60))
    assert np.delete(beats, 5).tolist() == [1] * 11
    assert tempo_bpm == pytest.approx(100, rel=0.001)


@given(st.lists(st.floats(0.08, 60), min_size=1, max_size=8))
def test_any_lengths_get_values_that_can_be_written(lengths_s):
    beats, tempo_bpm = note_values(played(lengths_s))
    assert np.all((beats > 0) & (beats <= MAX_BEATS) & (beats % SHORTEST_BEATS == 0))
    assert 10 <= tempo_bpm <= 1000
