"""What counts as a version, on synthetic tunes."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.versions.compare import agreement
from indexer.versions.outline import outline_of
from tests.indexer.versions.tunes import BLUES, as_heard, in_turn, line, live, moved, tune

SEEDS = range(20)
SCALE = line([60, 62, 64, 65, 67, 69, 71, 72, 71, 69, 67, 65, 64, 62] * 4, 0.25)


def strength(notes, other, recorded=False):
    agreed = agreement(outline_of(notes), outline_of(other), recorded=recorded)
    return agreed and agreed.strength


@given(st.integers(0, 1000), st.integers(-24, 24), st.floats(0.34, 3))
def test_key_and_tempo_make_no_difference(seed, semitones, tempo):
    assert strength(tune(seed), moved(tune(seed), semitones, tempo)) > 0.97


@given(st.lists(st.tuples(st.integers(0, 127), st.sampled_from([0, 0.01, 0.3, 40])), min_size=1))
def test_any_notes_can_be_compared(notes):
    odd = line(*zip(*notes, strict=True))
    assert strength(odd, odd, recorded=True) is None or strength(odd, odd, recorded=True) <= 1
    assert strength(odd, tune(0)) is None


@pytest.mark.parametrize(
    "change",
    [
        live,
        lambda notes: in_turn(notes, moved(notes, 2, 1.1), notes),
        lambda notes: notes[: 2 * len(notes) // 3],
        lambda notes: in_turn(notes[len(notes) // 2 :], notes[: len(notes) // 2]),
    ],
    ids=["live", "more verses, one in a new key", "cut short", "chorus first"],
)
def test_versions_agree(change):
    assert all(strength(tune(seed), change(tune(seed))) for seed in SEEDS)


def test_a_noisy_line_agrees_with_its_score_alone():
    heard = [as_heard(tune(seed)) for seed in SEEDS]
    assert sum(bool(strength(tune(s), heard[s], recorded=True)) for s in SEEDS) >= 18
    assert not any(strength(tune(s + 1), heard[s], recorded=True) for s in SEEDS)


def test_a_very_short_tune_agrees_with_its_copy():
    short = line([60, 62, 64, 60, 67, 65, 64], 0.5)
    assert strength(short, moved(short, 3, 1.2)) == 1
    assert strength(short, in_turn(short, tune(0))) is None


@pytest.mark.parametrize("shared", [tune("phrase")[:16], SCALE, BLUES], ids=len)
def test_tunes_that_share_a_phrase_or_a_pattern_stay_apart(shared):
    tunes = [in_turn(shared, tune(seed), shared, tune(-1 - seed)) for seed in SEEDS]
    assert not any(map(strength, tunes, tunes[1:]))


def test_the_same_pitches_in_another_rhythm_are_another_tune():
    notes = tune(3)
    steps_s = np.random.default_rng(0).choice([0.15, 0.4, 1.0], len(notes))
    assert strength(notes, line(notes["pitch"], steps_s)) is None
