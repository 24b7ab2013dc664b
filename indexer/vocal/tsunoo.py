"""The vocal salience of Tsunoo, Inoue and Nishiguchi. Equation numbers are their paper's.

A voice wavers, which broadens its spectral peaks, and it has a place of its own between the
loudspeakers. `indexer.vocal.units` draws the melody through the salience.
"""

from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy import fft, ndimage

from indexer.vocal.salience import Extractor, one_line
from indexer.vocal.spectrum import TINY, downmix, hann, harmonic_comb, stft
from indexer.vocal.units import choose_line
from schemas.melody import Floats, semitones_to_hz

RATE = 8000
WINDOW = hann(2048)
HOP = 512
PEAK_BINS = 16
"""H: a peak is the highest bin within this many on either side."""
CUTOFF = 0.15
"""Of the low-pass along frequency, in units of pi radians a bin."""
ALPHA = 0.5
"""A sum over N harmonics is divided by N to this power."""

# The paper leaves the rest open.
TAPS = 31
"""The low-pass's length in bins."""
BETAS = np.linspace(0, 1, 6, dtype=np.float32)
"""The ratios between the channels at which a source is cancelled."""
PITCHES = np.arange(400, 841) / 10
"""82 to 1,047 Hz, in steps so fine that the high harmonics fall on their peaks."""


def measure(samples: Floats) -> Floats:
    """The vocal pitch score S of (samples, channels): equations 5 to 8."""
    if np.array_equal(samples[:, 0], samples[:, -1]):
        return measure_mono(samples)
    left, right = (np.abs(stft(channel, WINDOW, HOP)) for channel in samples.T)
    weight = wavering((left + right) / 2)
    sums = [
        (weight * np.abs(one - beta * other)) @ _comb()
        for one, other in ((left, right), (right, left))
        for beta in BETAS
    ]
    return np.ptp(sums, axis=0)


def measure_mono(samples: Floats) -> Floats:
    """The same without stereo position: equation 8."""
    magnitude = np.abs(stft(downmix(samples), WINDOW, HOP))
    return (wavering(magnitude) * magnitude) @ _comb()


def wavering(magnitude: Floats) -> Floats:
    """v: near 1 on a spectrum's broad peaks, and lower on its sharp ones. Equations 1 to 4."""
    level = np.log(magnitude + TINY)
    level -= level.mean(axis=1, keepdims=True)
    taps = np.sinc(CUTOFF * (np.arange(TAPS) - TAPS // 2)) * np.hamming(TAPS)
    smoothed = ndimage.convolve1d(level, taps / taps.sum(), axis=1)

    bins = np.arange(level.shape[1])
    peaks = level == ndimage.maximum_filter1d(level, 2 * PEAK_BINS + 1, axis=1)
    envelope = np.array(
        [np.interp(bins, bins[at], row[at]) for row, at in zip(level, peaks, strict=True)]
    )
    ratio = np.divide(smoothed, envelope, out=np.zeros_like(level), where=envelope > 0)
    return np.clip(ratio, 0, 1)


@cache
def _comb() -> Floats:
    freq_hz = fft.rfftfreq(len(WINDOW), 1 / RATE)
    harmonics = (freq_hz[-1] / semitones_to_hz(PITCHES)).astype(int)
    comb = harmonic_comb(freq_hz, PITCHES, np.ones(harmonics.max()))
    return comb / (harmonics**ALPHA).astype(np.float32)


decide = partial(choose_line, pitches=PITCHES, peak_hz=PEAK_BINS * RATE / len(WINDOW))
STEREO = Extractor(RATE, HOP, PITCHES, measure, one_line(decide))
MONO = replace(STEREO, measure=measure_mono)
