"""Short-time spectra, shaped (frames, bins), with frame `i` centred on sample `i * hop`."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft

from schemas.melody import Floats, semitones_to_hz

Spectra = NDArray[np.complexfloating]

TINY = 1e-12
"""Keeps divisions and logarithms finite in digital silence."""


def hann(size: int) -> Floats:
    return np.hanning(size + 1)[:-1].astype(np.float32)


def stft(samples: Floats, window: Floats, hop: int, *, fft_size: int | None = None) -> Spectra:
    """One spectrum for each hop that `samples` begin."""
    padded = np.pad(samples, (len(window) // 2, len(window) // 2 - 1))
    return fft.rfft(sliding_window_view(padded, len(window))[::hop] * window, fft_size)


def istft(spectra: Spectra, window: Floats, hop: int) -> Floats:
    """Invert `stft` by overlap-add, to a whole number of hops. `hop` divides the window."""
    frames, overlap = len(spectra), len(window) // hop
    parts = (fft.irfft(spectra) * window).reshape(frames, overlap, hop)
    total, weight = np.zeros((2, frames + overlap, hop), np.float32)
    for part, taper in enumerate(window.reshape(overlap, hop)):
        total[part : part + frames] += parts[:, part]
        weight[part : part + frames] += taper**2
    inside = slice(overlap // 2, overlap // 2 + frames)
    return (total[inside] / weight[inside]).ravel()


def downmix(samples: Floats) -> Floats:
    """One channel from (samples, channels), also where the two would cancel."""
    return in_phase(samples).mean(axis=1)


def in_phase(samples: Floats) -> Floats:
    """(samples, channels), with the second channel turned over if it opposes the first."""
    left, right = samples[:, 0], samples[:, -1]
    return samples if (left * right).sum() >= 0 else np.stack([left, -right], axis=1)


def high_pass(freq_hz: Floats, corner_hz: float) -> Floats:
    """A gain that falls by 12 dB an octave below the corner."""
    return (freq_hz**2 / (freq_hz**2 + corner_hz**2)).astype(np.float32)


def harmonic_comb(freq_hz: Floats, pitches: Floats, weights: Floats) -> Floats:
    """A (bins, pitches) matrix that sums a spectrum over each pitch's harmonics.

    Harmonic `n` has `weights[n - 1]`, shared between the two bins that it falls between.
    """
    comb = np.zeros((len(freq_hz), len(pitches)), np.float32)
    for harmonic, weight in enumerate(weights, start=1):
        distance = np.abs(freq_hz[:, None] - harmonic * semitones_to_hz(pitches)) / freq_hz[1]
        comb += weight * np.maximum(1 - distance, 0)
    return comb
