"""The stages before the line is drawn, on tones with known answers."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.vocal import enhance, kosugi, tsunoo
from indexer.vocal.spectrum import hann, istft, stft
from schemas.melody import semitones_to_hz


def tone(pitch, rate, *, vibrato=0.0, harmonics=1):
    times_s = np.arange(3 * rate) / rate
    freq_hz = semitones_to_hz(pitch + vibrato * np.sin(2 * np.pi * 5.5 * times_s))
    phase = 2 * np.pi * np.cumsum(freq_hz) / rate
    return sum(np.sin(n * phase) / n for n in range(1, harmonics + 1)).astype(np.float32)


def gain_on(part, output):
    return output @ part / (part @ part)


@given(length=st.integers(1, 300))
def test_istft_inverts_stft(length):
    samples = np.random.default_rng(length).normal(size=length).astype(np.float32)
    spectra = stft(samples, hann(64), 16)
    assert len(spectra) == -(-length // 16)
    assert istft(spectra, hann(64), 16)[:length] == pytest.approx(samples, abs=1e-4)


def test_the_centre_is_kept_and_the_sides_turned_down():
    centre, side = tone(60, enhance.RATE), tone(67, enhance.RATE)
    kept = enhance.keep_centre(np.stack([centre + side, centre + tone(50, enhance.RATE)], axis=1))
    assert gain_on(centre, kept) > 0.9
    assert gain_on(side, kept) < 0.06


def test_a_vibrato_is_kept_and_a_steady_tone_turned_down():
    voice, organ = tone(81, enhance.RATE, vibrato=0.5), tone(72, enhance.RATE)
    kept = enhance.hpss(voice + organ)
    assert gain_on(voice, kept) > 0.4
    assert gain_on(organ, kept) < 0.13


def test_tsunoo_weighs_a_broad_peak_above_a_sharp_one():
    hiss = np.random.default_rng(0).normal(0, 0.05, 3 * tsunoo.RATE)
    mix = tone(83.2, tsunoo.RATE, vibrato=0.6) + tone(71.2, tsunoo.RATE) + hiss
    weight = tsunoo.wavering(np.abs(stft(mix, tsunoo.WINDOW, tsunoo.HOP)))
    assert weight.min() == 0
    assert weight.max() <= 1
    assert weight[20, 256] > 0.8  # 1,000 Hz
    assert weight[20, 128] < 0.6  # 500 Hz


def test_tsunoo_in_stereo_favours_harmonics_that_share_a_position():
    every, odd = (tone(57, tsunoo.RATE, vibrato=0.3, harmonics=n) for n in (2, 1))
    together = tsunoo.measure(np.stack([every, 0.4 * every], axis=1))
    apart = tsunoo.measure(np.stack([odd + 0.4 * (every - odd), 0.4 * odd + every - odd], axis=1))
    column = np.abs(tsunoo.PITCHES - 57).argmin()
    assert together[20, column] > 1.1 * apart[20, column]


def test_tsunoo_takes_equal_or_silent_channels_for_mono():
    voice = tone(57, tsunoo.RATE, vibrato=0.3, harmonics=5)
    mono = tsunoo.measure(voice[:, None])
    assert np.array_equal(tsunoo.measure(np.stack([voice, voice], axis=1)), mono)
    one_sided = tsunoo.measure(np.stack([voice, 0 * voice], axis=1))
    assert one_sided[20] == pytest.approx(mono[20], abs=1e-3 * float(mono.max()))


def test_em_recovers_the_weights_of_a_mixture():
    models = np.array([[0.7, 0.3, 0, 0], [0, 0.3, 0.7, 0], [0, 0, 0.2, 0.8]], np.float32)
    weights = np.array([[0.5, 0.2, 0.3]])
    assert kosugi.mixture_weights(weights @ models, models) == pytest.approx(weights, abs=0.005)


def test_kosugi_ranks_both_tones_of_a_chord():
    chord = tone(62, kosugi.RATE, harmonics=8) + 0.7 * tone(68, kosugi.RATE, harmonics=8)
    candidates, _ = kosugi.decide(kosugi.measure(chord[:, None]), count=5, ratio=0)
    assert sorted(candidates[30, :2]) == pytest.approx([62, 68], abs=0.21)


@pytest.mark.parametrize(
    ("options", "expected"),
    [({}, [60, 50]), ({"ratio": 0}, [60, 50, 70]), ({"count": 1}, [60])],
)
def test_the_ratio_rule_drops_weak_candidates(options, expected):
    density = np.zeros((2, len(kosugi.PITCHES)))
    density[0, [50, 100, 150]] = 0.3, 0.45, 0.25
    [(candidates, voiced, _)] = kosugi.extractor(**options).decide(density)
    assert candidates[np.isfinite(candidates)] == pytest.approx(expected)
    assert voiced.tolist() == [True, False]
