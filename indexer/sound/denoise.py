"""The spectra of a solo voice, less rumble, mains hum and other steady noise."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from schemas.melody import Floats

RUMBLE_HZ = 70.0
"""The corner of the high-pass that removes wind and handling noise."""

NOISE_QUANTILE = 0.1
"""A frequency's level in its quietest tenth of the frames is steady noise."""
NOISE_MARGIN = 1.5
"""Times that level to subtract."""

NOISY = 0.02
"""The share of the power in steady noise from which on mains hum is notched out first. A loud hum
beats against the voice, which subtracting its level cannot undo."""
MAINS_HZ = (50.0, 60.0)
MAX_NOTCH_HZ = 1000.0
NOTCH_HZ = 1.5
"""To either side of each harmonic: wider than the grid's error, narrower than a voice's waver."""
RINGING = 0.1
"""The share of the hum that still counts as noise: a notch rings at both ends of the sound."""


def clean_spectra(
    samples: Floats, *, rate: int, window: Floats, hop: int, fft_size: int
) -> tuple[Floats, float]:
    """Power spectra of centred frames, as (frames, bins), and the power of the noise removed."""
    corner = (np.fft.rfftfreq(fft_size, 1 / rate) / RUMBLE_HZ) ** 4
    high_pass = (corner / (1 + corner)).astype(np.float32)

    def analyse(signal: Floats) -> tuple[Floats, Floats]:
        padded = np.pad(signal.astype(np.float32), len(window) // 2)
        views = sliding_window_view(padded, len(window))[::hop]
        # NumPy transforms several frames at once only if they are padded already, and keeps to
        # single precision only with a `norm`. Together that is ten times as fast.
        frames = np.zeros((len(views), fft_size), np.float32)
        np.multiply(views, window, out=frames[:, : len(window)])
        magnitude = np.abs(np.fft.rfft(frames, norm="ortho"))
        magnitude *= high_pass
        some = magnitude[::3]
        return magnitude, np.sort(some, axis=0)[int(NOISE_QUANTILE * len(some))]

    centred = samples - samples.mean()
    centred = centred / (np.abs(centred).max() + 1e-20)
    magnitude, noise = analyse(centred)
    noise_power = float(noise @ noise)
    if noise_power > NOISY * np.vdot(magnitude, magnitude) / len(magnitude):
        notched, rest = analyse(_without_mains(centred, rate))
        if rest @ rest < noise_power / 2:  # Else it was not mains hum.
            magnitude, noise = notched, rest
            noise_power = float(rest @ rest) + RINGING * noise_power
    magnitude -= NOISE_MARGIN * noise
    return np.square(np.maximum(magnitude, 0, out=magnitude), out=magnitude), noise_power


def _without_mains(samples: Floats, rate: int) -> Floats:
    size = 1 << len(samples).bit_length()
    spectrum, freq_hz = np.fft.rfft(samples, size), np.fft.rfftfreq(size, 1 / rate)
    for mains_hz in MAINS_HZ:
        off_hz = np.abs(freq_hz - mains_hz * np.rint(freq_hz / mains_hz))
        spectrum[(off_hz < NOTCH_HZ) & (freq_hz < MAX_NOTCH_HZ)] = 0
    return np.fft.irfft(spectrum, size)[: len(samples)]
