import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from schemas.melody import make_notes
from schemas.metre import QUARTER, Metre, ticks
from schemas.transcription import MAX_BEATS, SHORTEST_BEATS
from searcher.transcription.constraints import Constraints
from searcher.transcription.metre import PitchedNotes, best_quantisation
from searcher.transcription.values import values_and_rests

BEATS = np.array([1, 1, 1.5, 0.5, 0.75, 0.25, 1, 2, 0.5, 1, 0.5, 3, 1, 1, 1, 0.5, 0.5, 1, 3])


def played(lengths_s):
    return make_notes(np.cumsum(lengths_s) - lengths_s, 0.85 * np.asarray(lengths_s), 60)


def read(notes, **given):
    """The quantisation, the values and the rests."""
    flat = np.zeros(len(notes), int)
    rhythm = best_quantisation(PitchedNotes(notes, flat, flat), Constraints(**given))
    values, rests = values_and_rests(notes, rhythm)
    return rhythm, (values / QUARTER).tolist(), (rests / QUARTER).tolist()


@pytest.mark.parametrize("bpm", [80, 100, 126])
def test_exact_values_and_tempo_come_back(bpm):
    rhythm, beats, _ = read(played(BEATS * 60 / bpm))
    assert beats[:-1] == BEATS[:-1].tolist()
    assert rhythm.tempo_bpm == pytest.approx(bpm, rel=0.001)


@pytest.mark.parametrize(
    "bpm", [np.linspace(80, 125, 38), np.linspace(120, 80, 38), np.repeat([95, 114], 19)]
)
def test_values_hold_while_the_tempo_changes(bpm):
    twice = np.tile([*BEATS[:-1], 6], 2)
    assert read(played(twice * 60 / bpm))[1][:-1] == twice[:-1].tolist()


def test_an_unsteady_singer_gets_plain_values():
    plain = np.array([1, 1, 1, 1, 1, 1, 2, 1, 1, 0.5, 0.5, 1, 4])
    lengths_s = 0.55 * plain + np.random.default_rng(0).normal(0, 0.04, len(plain))
    assert read(played(lengths_s))[1] == plain.tolist()


def test_a_long_pause_is_a_rest_that_changes_neither_the_other_values_nor_the_tempo():
    onsets_s = np.r_[0.6 * np.arange(6), 100 + 0.6 * np.arange(6)]
    rhythm, beats, rests = read(make_notes(onsets_s, 0.5, 60))
    assert beats[:5] + beats[6:11] == [1] * 10
    assert beats[5] - rests[5] == 1
    assert rhythm.tempo_bpm == pytest.approx(100, rel=0.001)


def test_triplets_among_even_eighths():
    beats = [1, 0.5, 0.5, 1 / 3, 1 / 3, 1 / 3, 1, 0.5, 0.5, 0.5, 0.5, 2] * 2
    assert read(played(0.65 * np.array(beats)))[1] == beats


def test_a_swing_is_written_as_even_eighths():
    bar = [2 / 3, 1 / 3] * 4 + [2 / 3, 1 / 3, 1, 2]
    rhythm, beats, _ = read(played(0.5 * np.array(bar * 2)))
    assert (rhythm.metre, rhythm.swing) == ("4/4", True)
    assert beats == ([0.5] * 10 + [1, 2]) * 2


@pytest.mark.parametrize(("silence_s", "rest"), [(0.1, 0), (0.4, 0), (0.7, 1)])
def test_a_rest_is_written_and_a_breath_is_not(silence_s, rest):
    notes = played(0.6 * np.array([1, 1, 2, 1, 1, 2]))
    notes["duration_s"][2] = 1.2 - silence_s
    assert read(notes, metre=Metre.FOUR_FOUR, upbeat=0)[2] == [0, 0, rest, 0, 0, 0]


@pytest.mark.parametrize(
    ("upbeat", "held", "last"), [(0, 1.3, 2), (1, 2.4, 3), (0, 5.5, 6), (1, 0.4, 1)]
)
def test_the_last_note_ends_with_its_bar_if_that_is_near(upbeat, held, last):
    notes = played(0.6 * np.array([1] * (5 if upbeat else 6) + [held]))
    assert read(notes, metre=Metre.FOUR_FOUR, upbeat=ticks(upbeat))[1][-1] == last


@pytest.mark.parametrize(("tempo", "value"), [(60, 0.5), (110, 1), (230, 2)])
def test_a_given_tempo_chooses_the_values(tempo, value):
    assert read(played(np.full(9, 0.5)), metre=Metre.FOUR_FOUR, tempo=tempo)[1][:8] == [value] * 8


@settings(max_examples=40)
@given(
    st.lists(st.floats(0.08, 60), min_size=1, max_size=8),
    st.sampled_from([None, *Metre]),
    st.data(),
)
def test_any_lengths_get_values_that_can_be_written(lengths_s, metre, data):
    upbeat = data.draw(st.none() | st.sampled_from(range(0, (metre or Metre.FOUR_FOUR).bar, 6)))
    rhythm, beats, rests = read(played(lengths_s), metre=metre, upbeat=upbeat)
    assert all(SHORTEST_BEATS <= b - r <= b <= MAX_BEATS for b, r in zip(beats, rests, strict=True))
    assert metre in (None, rhythm.metre)
    assert upbeat in (None, -rhythm.starts[0] % rhythm.metre.bar)
