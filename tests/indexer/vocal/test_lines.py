"""Lines through made-up probabilities, in the three layers that the network gives."""

import numpy as np
import pytest

from indexer.vocal.features import PITCHES
from indexer.vocal.lines import follow_lines
from indexer.vocal.repeats import mend

NOTE = 12
"""Frames."""


def tune(notes, seed=0):
    return np.random.default_rng(seed).choice([60, 62, 64, 65, 67], notes).repeat(NOTE) * 1.0


def bells(pitch, strength=0.9):
    distance = np.nan_to_num(pitch[:, None] - PITCHES, nan=99)
    return (np.reshape(strength, (-1, 1)) * np.exp(-8 * distance**2)).astype(np.float32)


def layers(anyone, lead=None, solo=None):
    lead, solo = anyone if lead is None else lead, 0 * anyone if solo is None else solo
    return np.stack([anyone, lead / 2, solo / 2], axis=1)


def heard(line):
    return np.where(line.voiced, line.candidates[:, 0], np.nan)


def test_a_lone_voice_gives_one_line_between_the_columns():
    pitch = tune(20) + 0.12
    main, second = follow_lines(layers(bells(pitch)))
    assert heard(main) == pytest.approx(pitch, abs=0.03)
    assert np.isnan(main.candidates[:, 1:]).all()
    assert main.strengths[0] == pytest.approx([0.8, 0, 0], abs=0.01)
    assert not second.voiced.any()


def test_each_voice_of_a_harmony_keeps_its_line_while_the_louder_one_changes():
    upper = tune(20)
    lower = upper - 4
    lead = np.resize(np.repeat([0.6, 0.6, 0.35], NOTE), len(upper))
    main, second = follow_lines(
        layers(bells(upper) + bells(lower), bells(upper, lead) + bells(lower, 1 - lead))
    )
    assert np.mean(np.abs(heard(main) - upper) < 0.1) > 0.97
    assert np.mean(np.abs(heard(second) - lower) < 0.1) > 0.97
    assert np.mean(np.abs(main.candidates[:, 1] - lower) < 0.1) > 0.97


@pytest.mark.parametrize(("interval", "frames"), [(12, 240), (4, 60)], ids=["octave", "scrap"])
def test_an_octave_or_a_scrap_is_no_second_line(interval, frames):
    pitch = tune(20)
    other = bells(pitch + interval, 0.5 * (np.arange(len(pitch)) < frames))
    main, second = follow_lines(layers(bells(pitch) + other, bells(pitch)))
    assert not second.voiced.any()
    assert main.candidates[0, 1] == pytest.approx(pitch[0] + interval, abs=0.1)


def test_a_riff_is_the_line_until_someone_sings_and_not_in_a_breath():
    riff, voice = tune(60, seed=1) - 15, tune(60)
    voice[:300] = voice[500:520] = np.nan
    main, _ = follow_lines(layers(bells(voice), solo=bells(riff, 0.6)))
    assert heard(main)[:140] == pytest.approx(riff[:140], abs=0.1)
    assert heard(main)[310:500] == pytest.approx(voice[310:500], abs=0.1)
    assert not main.voiced[502:518].any()


def test_repeats_restore_a_lost_note_and_outvote_a_wrong_one():
    verse = tune(25)
    pitch = np.concatenate([verse, verse, tune(25, seed=5) + 9, verse])
    flawed = pitch.copy()
    flawed[98:106], flawed[450:460] = np.nan, 50
    main, _ = follow_lines(layers(bells(flawed)))
    assert heard(main)[98:106] == pytest.approx(pitch[98:106], abs=0.1)
    assert heard(main)[450:460] == pytest.approx(pitch[450:460], abs=0.1)


@pytest.mark.parametrize("frames", [1, 287, 288, 289, 290, 700])
def test_what_never_repeats_is_left_as_it_is(frames):
    salience = bells(np.linspace(40, 84, frames))
    assert np.array_equal(mend(salience, salience), salience)
