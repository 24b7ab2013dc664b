import numpy as np
import pytest

from indexer.files.source import Upload
from indexer.sound.decode import read_voice
from indexer.sound.pitch import track_pitch
from tools.demo.synth import MARGIN_S, synthesise_hum, wav_bytes
from tools.demo.tunes import parse_notes

NOTES = parse_notes("0 1 3 5 0 1'", bpm=60)


def pitch_at(samples, times_s):
    track = track_pitch(samples)
    return track.pitch[np.rint((np.array(times_s) + MARGIN_S) / track.hop_s).astype(int)]


def test_the_hum_has_the_pitches_and_the_tempo_asked_for():
    hum = synthesise_hum(NOTES, transpose=-6.5, tempo=2, vibrato=0)
    assert len(hum) / 8000 == pytest.approx(2.5 + 2 * MARGIN_S, abs=0.06)
    heard = pitch_at(hum, [0.25, 0.75, 1.25, 1.75, 2.25])
    assert heard == pytest.approx([53.5, 57.5, 60.5, np.nan, 65.5], abs=0.1, nan_ok=True)


def test_the_key_drifts():
    heard = pitch_at(synthesise_hum(NOTES, drift=-1, vibrato=0), [0.1, 4.8])
    assert heard == pytest.approx([60, 71], abs=0.15)


def test_the_seed_decides_the_faults():
    first, again, other = (synthesise_hum(NOTES, detune=0.5, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert np.abs(pitch_at(first, [0.5, 1.5]) - pitch_at(other, [0.5, 1.5])).max() > 0.2


def test_the_wav_file_holds_the_samples():
    hum = synthesise_hum(NOTES, rate=16000)
    decoded = read_voice(Upload("hum.wav", wav_bytes(hum, 16000)), rate=16000, max_s=60)
    assert np.abs(decoded[: len(hum)] - hum).max() < 1e-4
