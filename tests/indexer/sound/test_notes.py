from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.sound.notes import melody_from_track, segment_notes
from schemas.melody import Kind, Melody, PitchTrack, make_notes

HOP_S = 0.016


def track_of(pitch, loudness_db=None):
    pitch = np.asarray(pitch, np.float32)
    return PitchTrack(HOP_S, pitch[:, None], ~np.isnan(pitch), loudness_db)


def test_legato_steps_are_found_at_their_times_and_fractional_pitches():
    notes = segment_notes(track_of(np.repeat([60.3, 61.3, 65.1, 60.3], [25, 12, 40, 25])))
    assert notes["onset_s"] / HOP_S == pytest.approx([0, 25, 37, 77])
    assert notes["duration_s"] / HOP_S == pytest.approx([25, 12, 40, 25])
    assert notes["pitch"] == pytest.approx([60.3, 61.3, 65.1, 60.3])


@pytest.mark.parametrize("rate_hz", [5, 6, 7])
def test_a_wide_vibrato_hides_no_step_and_adds_none(rate_hz):
    vibrato = np.sin(2 * np.pi * rate_hz * HOP_S * np.arange(200))
    notes = segment_notes(track_of(np.repeat([60, 61], 100) + vibrato))
    assert notes["pitch"] == pytest.approx([60, 61], abs=0.15)


def test_a_scoop_belongs_to_its_note():
    scooped = np.r_[[np.nan] * 10, np.linspace(57, 60, 10), [60] * 25]
    notes = segment_notes(track_of(np.r_[scooped, scooped + 2]))
    assert notes["pitch"] == pytest.approx([60, 62])
    assert notes["onset_s"] / HOP_S == pytest.approx([10, 55])


@pytest.mark.parametrize(("dip_db", "onsets"), [(2, [0]), (10, [0, 30])])
def test_a_deep_dip_in_loudness_repeats_a_pitch(dip_db, onsets):
    loudness_db = -dip_db * np.clip(1 - np.abs(np.arange(60) - 29) / 3, 0, 1)
    flutter_db = np.random.default_rng(0).normal(0, 0.1, 60)
    notes = segment_notes(track_of([60] * 60, loudness_db + flutter_db))
    assert notes["onset_s"] / HOP_S == pytest.approx(onsets, abs=1)


def test_a_key_struck_again_repeats_its_pitch():
    fading_db = np.tile(np.linspace(0, -3, 20), 3)
    notes = segment_notes(track_of([60] * 60, fading_db))
    assert notes["onset_s"] / HOP_S == pytest.approx([0, 20, 40], abs=1.01)


def test_a_lapse_of_the_tracker_splits_a_note_only_where_loudness_is_unknown():
    pitch = [60] * 20 + [np.nan] * 2 + [60] * 20
    assert len(segment_notes(track_of(pitch, np.zeros(42)))) == 1
    assert len(segment_notes(track_of(pitch))) == 2


def test_a_brief_octave_slip_and_a_click_are_no_notes():
    pitch = [60] * 30 + [72] * 3 + [60] * 30 + [np.nan] * 20 + [80] * 2 + [np.nan] * 20
    assert segment_notes(track_of(pitch))["pitch"].tolist() == [60]


@pytest.mark.parametrize("pitch", [[], [np.nan], [60], [np.nan] * 50])
def test_next_to_nothing_has_no_notes(pitch):
    assert len(segment_notes(track_of(pitch))) == 0
    assert len(segment_notes(track_of(pitch, np.zeros(len(pitch))))) == 0


def test_a_score_comes_back_from_its_frames():
    notes = make_notes([0, 0.32, 0.48, 1.28], [0.32, 0.16, 0.64, 0.32], [60, 59, 67, 67])
    found = melody_from_track(Melody.from_notes(notes).track, Kind.HUM).notes
    assert np.array(found.tolist()) == pytest.approx(np.array(notes.tolist()))


@given(st.integers(0, 10_000), st.floats(-12, 12))
def test_notes_are_in_order_and_the_same_in_every_key(seed, shift):
    random = np.random.default_rng(seed)
    levels = np.where(random.random(12) < 0.2, np.nan, random.integers(50, 70, 12))
    pitch = np.repeat(levels, random.integers(1, 40, 12))
    pitch += random.integers(-30, 30, len(pitch)) / 100
    track = track_of(pitch, random.normal(-10, 1, len(pitch)))
    notes = segment_notes(track)
    moved = segment_notes(replace(track, candidates=track.candidates + np.float32(shift)))

    assert np.all(notes["duration_s"] > 0)
    assert np.all(np.diff(notes["onset_s"]) >= notes["duration_s"][:-1] - 1e-5)
    assert moved["onset_s"].tolist() == notes["onset_s"].tolist()
    assert moved["pitch"] - shift == pytest.approx(notes["pitch"], abs=0.02)
