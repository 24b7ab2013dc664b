import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.sound.decode import read_voice
from indexer.sound.pitch import RATE, track_pitch
from schemas.melody import make_notes, semitones_to_hz
from tools.demo.synth import MARGIN_S, synthesise_hum

STEPS = np.array([0, 2, 4, 7, 5, -1])
NOTE_S = 0.4


def tune(root):
    return make_notes(np.arange(len(STEPS)) * NOTE_S, NOTE_S, root + STEPS)


def whistle(root):
    freq_hz = np.repeat(semitones_to_hz(root + STEPS), round(NOTE_S * RATE))
    return np.pad(np.sin(2 * np.pi * np.cumsum(freq_hz) / RATE), round(MARGIN_S * RATE))


def at_note_centres(track):
    centres_s = MARGIN_S + (np.arange(len(STEPS)) + 0.5) * NOTE_S
    return track.pitch[np.rint(centres_s / track.hop_s).astype(int)]


@given(st.floats(39, 76))
def test_a_hum_is_tracked_from_bass_to_soprano(root):
    track = track_pitch(synthesise_hum(tune(root), vibrato=0))
    assert at_note_centres(track) == pytest.approx(root + STEPS, abs=0.25)


@given(st.floats(72, 95.5))
def test_a_whistle_is_tracked_up_to_3_khz(root):
    assert at_note_centres(track_pitch(whistle(root))) == pytest.approx(root + STEPS, abs=0.2)


def test_a_missing_fundamental_is_still_heard():
    samples = sum(whistle(45 + 12 * np.log2(harmonic)) for harmonic in (2, 3, 4))
    assert at_note_centres(track_pitch(samples)) == pytest.approx(45 + STEPS, abs=0.2)


def test_the_quiet_around_a_tune_is_unvoiced():
    voiced = track_pitch(synthesise_hum(tune(57))).voiced
    assert not voiced[:8].any()
    assert not voiced[-8:].any()


def test_a_faint_squeak_is_taken_for_a_breath():
    squeak = 0.04 * whistle(68)[2000:3600]
    hum = synthesise_hum(tune(55), noise_db=-70)
    track = track_pitch(np.concatenate([hum, squeak, np.zeros(2000)]))
    assert not track.voiced[track.times_s > len(hum) / RATE].any()


@pytest.mark.parametrize("samples", [np.zeros(1), np.zeros(RATE), np.ones(100)])
def test_no_sound_has_no_pitch(samples):
    assert not track_pitch(samples).voiced.any()


def test_real_hums_agree_with_the_manual_pitch_tracks(data):
    hits = []
    for path in sorted((data / "mir-qbsh" / "queries").glob("*/*.flac"))[::40]:
        truth = np.loadtxt(path.with_suffix(".pv"))
        heard = track_pitch(read_voice(path, rate=RATE, max_s=10)).pitch[1::2][: len(truth)]
        hits += list(np.abs(heard - truth)[truth > 0] < 1)
    assert np.mean(hits) > 0.96
