"""The ranked F0 candidates of Kosugi, Ito, Ito and Makino, from Goto's PreFEst-core.

A frame's partials, band-passed and laid on a cent axis, are read as a mixture of harmonic tones,
one for each F0. The mixture's weights are the density of F0, and its peaks are the candidates.
"""

from functools import cache, partial

import numpy as np
from scipy import fft

from indexer.vocal.salience import Extractor, one_line, ranked_peaks
from indexer.vocal.spectrum import TINY, downmix, hann, stft
from schemas.melody import MAX_CANDIDATES, Bools, Floats, hz_to_semitones

RATE = 16000
HOP = 640
"""40 ms."""
STEP = 0.2
"""Semitones: 20 cents."""
RATIO = 0.6
"""A candidate needs this share of the first one's density."""
PITCHES = np.arange(40, 96 + STEP / 2, STEP)
"""82 to 2,093 Hz. The paper starts at 130 Hz, which is too high for many men."""

# The paper leaves the rest to Goto, or open.
WINDOW = hann(1024)
"""64 ms."""
PARTIALS = np.arange(42, 118, STEP)
"""The cent axis, in semitones: from the paper's 3,000 cents to near the highest frequency."""
PASS_BAND = (42, 72, 102, 118)
"""Semitones at which the band-pass starts to rise, is full, starts to fall and is shut."""
HARMONICS = 16
HARMONIC_SPREAD = 5.5
"""A tone's harmonics fade as a Gaussian of their number, with this deviation."""
PARTIAL_WIDTH = 0.17
"""Semitones: the deviation of a harmonic about its place."""
ITERATIONS = 20
"""Of EM, from equal weights. With five, the candidates are two points less accurate."""


def measure(samples: Floats) -> Floats:
    """The density of F0 in each frame of (samples, channels)."""
    return mixture_weights(partials(downmix(samples)), _tone_models())


def partials(samples: Floats) -> Floats:
    """Each frame's band-passed magnitudes on `PARTIALS`, adding up to 1.

    A partial lies where the bins' instantaneous frequency crosses their own frequency.
    """
    spectra = stft(samples, WINDOW, HOP)
    slope = stft(samples, np.gradient(WINDOW), HOP)
    offset_hz = -(slope * spectra.conj()).imag / (np.abs(spectra) ** 2 + TINY) * RATE / (2 * np.pi)
    frames, bins = np.nonzero((offset_hz[:, :-1] > 0) & (offset_hz[:, 1:] <= 0))
    bins += np.abs(spectra[frames, bins + 1]) > np.abs(spectra[frames, bins])
    freq_hz = fft.rfftfreq(len(WINDOW), 1 / RATE)[bins] + offset_hz[frames, bins]
    pitch = hz_to_semitones(np.maximum(freq_hz, 1))

    passed = np.abs(spectra[frames, bins]) * np.interp(pitch, PASS_BAND, (0, 1, 1, 0))
    columns = np.clip(np.rint((pitch - PARTIALS[0]) / STEP).astype(int), 0, len(PARTIALS) - 1)
    observed = np.zeros((len(spectra), len(PARTIALS)), np.float32)
    np.add.at(observed, (frames, columns), passed)
    return observed / (observed.sum(axis=1, keepdims=True) + TINY)


def mixture_weights(observed: Floats, models: Floats) -> Floats:
    """By EM, the (frames, models) weights that make the observed distributions likeliest."""
    weights = np.full((len(observed), len(models)), 1 / len(models), np.float32)
    for _ in range(ITERATIONS):
        weights *= (observed / (weights @ models + TINY)) @ models.T
        weights[weights < TINY] = 0  # Subnormal numbers are slow.
    return weights


def decide(density: Floats, *, count: int, ratio: float) -> tuple[Floats, Bools]:
    """The `count` highest peaks that reach `ratio` of the first. Any frame with one is voiced."""
    columns, heights = ranked_peaks(density, count)
    heights = np.maximum(heights, 0)
    kept = (heights > 0) & (heights >= ratio * heights[:, :1])
    return np.where(kept, PITCHES[columns], np.nan), kept[:, 0]


@cache
def _tone_models() -> Floats:
    """(`PITCHES`, `PARTIALS`): where a tone of each F0 has its partials."""
    harmonic = np.arange(1, HARMONICS + 1)[:, None, None]
    distance = PARTIALS - (PITCHES[:, None] + 12 * np.log2(harmonic))
    exponent = (distance / PARTIAL_WIDTH) ** 2 + ((harmonic - 1) / HARMONIC_SPREAD) ** 2
    models = np.exp(-exponent / 2).sum(axis=0)
    return np.where(models > TINY, models / models.sum(axis=1, keepdims=True), 0).astype(np.float32)


def extractor(*, count: int = MAX_CANDIDATES, ratio: float = RATIO) -> Extractor:
    return Extractor(
        RATE, HOP, PITCHES, measure, one_line(partial(decide, count=count, ratio=ratio))
    )
