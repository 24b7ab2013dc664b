"""Turn the backing of a mix down, by where it is placed and by how steadily it plays."""

import numpy as np
from scipy import fft, ndimage

from indexer.vocal.spectrum import TINY, downmix, hann, high_pass, in_phase, istft, stft
from schemas.melody import Floats

RATE = 12000
"""The network expects 16 kHz, so it hears a third faster: cheaper, and as accurate in a mix."""

CENTRE_WINDOW = hann(1536)
"""128 ms: parts the harmonics of different instruments."""
SIDE_FLOOR = 0.1
"""The gain left to sound away from the centre, where a singer may also stand."""
LOPSIDED, MIN_SIDES = 0.85, 0.02
"""Where this share of what differs lies on one side, and is no mere trace of the whole, it may be
the singer: multiplex karaoke has the backing on both sides and the voice on one."""

STEADY_WINDOW = hann(4096)
"""340 ms: so long that a voice's harmonics smear, while an instrument's stay sharp."""
STEADY_FRAMES = 9
"""0.8 s: a partial that holds its bin for half of this is steady."""
SMEAR_BINS = 13
"""38 Hz: a partial that fills half of this is wavering."""
STEADY_FLOOR = 0.12
"""The gain left to a steady partial, which may be a held note or a tuned voice."""
BASS_HZ = 150.0
"""Below this there is more bass and kick drum than voice."""


def keep_centre(samples: Floats) -> Floats:
    """One channel from (samples, channels), less whatever differs between left and right.

    If one channel holds all that the other does and more, it is taken as it is.
    """
    if samples.shape[1] == 1:
        return downmix(samples)
    hop = len(CENTRE_WINDOW) // 4
    left, right = (stft(channel, CENTRE_WINDOW, hop) for channel in in_phase(samples).T)
    excess = np.abs(left) - np.abs(right)
    only_left, only_right = (np.square(excess.clip(*ends)).sum() for ends in ((0, None), (None, 0)))
    sides, whole = only_left + only_right, np.vdot(left, left).real + np.vdot(right, right).real
    if max(only_left, only_right) > LOPSIDED * sides and sides > MIN_SIDES * whole:
        return samples[:, int(only_right > only_left)]
    mid = left + right
    gain = np.maximum(1 - np.abs(left - right) / (np.abs(mid) + TINY), SIDE_FLOOR)
    return istft(mid * gain / 2, CENTRE_WINDOW, hop)[: len(samples)]


def hpss(samples: Floats) -> Floats:
    """Mono sound with its steady partials and its bass turned down.

    This is harmonic-percussive separation (HPSS) by median filters, with a window so long that the
    voice falls on the percussive side.
    """
    hop = len(STEADY_WINDOW) // 4
    spectra = stft(samples, STEADY_WINDOW, hop)
    power = np.abs(spectra) ** 2
    steady = _row_medians(power.T, STEADY_FRAMES).T
    smeared = _row_medians(power, SMEAR_BINS)
    gain = STEADY_FLOOR + smeared / (smeared + steady + TINY)
    gain *= high_pass(fft.rfftfreq(len(STEADY_WINDOW), 1 / RATE), BASS_HZ)
    return istft(spectra * gain, STEADY_WINDOW, hop)[: len(samples)]


def _row_medians(values: Floats, size: int) -> Floats:
    """A running median along each row. SciPy's is many times faster in one dimension."""
    half = size // 2
    padded = np.pad(values, ((0, 0), (half, half)), mode="reflect")
    return ndimage.median_filter(padded.ravel(), size).reshape(padded.shape)[:, half:-half]
