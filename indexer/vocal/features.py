"""What the salience network is given: a stereo recording's spectra on an axis of pitch.

On that axis a transposition is a shift, so what a convolution learns of one note holds for all.
"""

from functools import cache

import numpy as np
from scipy import fft, ndimage, sparse

from indexer.compute import kernel
from indexer.vocal.spectrum import Spectra, hann, stft
from schemas.melody import Floats, Ints, semitones_to_hz

RATE = 16000
HOP = 512
"""32 ms, the hop of a `Melody`."""

BINS_PER_SEMITONE = 3
BANDS = 38 + np.arange(80 * BINS_PER_SEMITONE) / BINS_PER_SEMITONE
"""Semitones: 73 Hz to 7.3 kHz."""
PITCHES = BANDS[: 48 * BINS_PER_SEMITONE]
"""The bands that may hold a sung pitch: up to 1,150 Hz."""

WINDOWS = hann(2048), hann(768)
"""128 ms parts the harmonics of a chord, and 48 ms follows a vibrato."""
CHANNELS = 3 * len(WINDOWS)

LEVEL_FRAMES = 63
"""2 s: the time over which the level is taken."""
SILENCE = 1e-7
"""The level below which sound is not turned up any further."""
FLOOR = 1e-3
"""Of the level's power: where the logarithm flattens out."""


def spectral_features(samples: Floats) -> Floats:
    """(frames, `BANDS`, `CHANNELS`) from (samples, channels) at `RATE`, whatever their level.

    For each window there are three logarithms of power: that of the mid signal, the side signal's
    against it, and the left channel's against the right's.
    """
    power = np.concatenate([_band_powers(samples, index) for index in range(len(WINDOWS))])
    loudness = np.sqrt(power[0] + power[1]).mean(axis=1)
    level = ndimage.uniform_filter1d(loudness, LEVEL_FRAMES) + np.float32(SILENCE)
    logs = np.log(power / level[:, None] ** 2 + np.float32(FLOOR)) / 4
    mid, side, left, right = (logs[view::4] for view in range(4))
    return np.stack([*mid, *(side - mid), *(left - right)], axis=2)


def _band_powers(samples: Floats, index: int) -> Floats:
    """(4, frames, `BANDS`): the power of mid, side, left and right, through one of the windows."""
    spectra = [stft(channel, WINDOWS[index], HOP) for channel in samples.T]
    bank = _filter_bank(len(WINDOWS[index]))
    return _sum_bands(spectra[0], spectra[-1], bank.indptr, bank.indices, bank.data)


@cache
def _filter_bank(size: int) -> sparse.csr_array:
    """Triangles, each as wide as a band or, where that is wider, as a bin."""
    freq_hz = fft.rfftfreq(size, 1 / RATE)
    centre_hz = semitones_to_hz(BANDS)[:, None]
    width_hz = np.maximum(centre_hz * (2 ** (1 / 12 / BINS_PER_SEMITONE) - 1), freq_hz[1])
    weights = np.maximum(1 - np.abs(freq_hz - centre_hz) / width_hz, 0) / size**2
    return sparse.csr_array(weights.astype(np.float32))


@kernel
def _sum_bands(left: Spectra, right: Spectra, starts: Ints, bins: Ints, weights: Floats) -> Floats:
    power = np.empty((4, len(left), len(starts) - 1), np.float32)
    for frame in range(len(left)):
        for band in range(len(starts) - 1):
            on_left = on_right = shared = 0.0
            for entry in range(starts[band], starts[band + 1]):
                one, other = left[frame, bins[entry]], right[frame, bins[entry]]
                on_left += weights[entry] * (one.real**2 + one.imag**2)
                on_right += weights[entry] * (other.real**2 + other.imag**2)
                shared += weights[entry] * (one.real * other.real + one.imag * other.imag)
            power[0, frame, band] = max((on_left + on_right) / 4 + shared / 2, 0)
            power[1, frame, band] = max((on_left + on_right) / 4 - shared / 2, 0)
            power[2, frame, band], power[3, frame, band] = on_left, on_right
    return power
