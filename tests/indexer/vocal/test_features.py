import numpy as np
import pytest

from indexer.vocal.features import BANDS, CHANNELS, HOP, RATE, spectral_features

TONE = np.sin(2 * np.pi * 440 * np.arange(20 * HOP) / RATE).astype(np.float32)
A4 = np.abs(BANDS - 69).argmin()


def features(*gains):
    return spectral_features(np.outer(TONE, gains).astype(np.float32))


def test_a_tone_peaks_at_its_pitch_through_both_windows():
    assert features(1).shape == (20, len(BANDS), CHANNELS)
    assert features(1)[10, :, :2].argmax(axis=0).tolist() == [A4, A4]


def test_level_changes_nothing_and_mono_is_the_centre():
    assert features(0.01, 0.01) == pytest.approx(features(1), abs=0.02)


def test_the_place_between_the_loudspeakers_shows():
    _, side, balance = features(1, 0.5)[10, A4, ::2]
    assert side == pytest.approx(np.log(1 / 9) / 4, abs=0.01)
    assert balance == pytest.approx(np.log(4) / 4, abs=0.01)
