"""The salience of `fusion`: a network's opinion of each pitch, times a harmonic sum's.

SwiftF0 knows what a voice sounds like, but not which sound is loudest; a sum over harmonics knows
only that. Both hear the recording with its backing turned down. `indexer.vocal.singer` then
follows the voice through their product.
"""

from functools import cache, partial

import numpy as np
from scipy import fft

from indexer.vocal.enhance import RATE, hpss, keep_centre
from indexer.vocal.salience import Extractor, one_line
from indexer.vocal.singer import follow_singer
from indexer.vocal.spectrum import hann, harmonic_comb, high_pass, stft
from indexer.vocal.swift import HOP, listen, network_pitches
from schemas.melody import Floats

SUNG = (network_pitches(RATE) > 36) & (network_pitches(RATE) < 87)
"""65 to 1,245 Hz: from a bass's lowest note to a soprano's highest."""
PITCHES = network_pitches(RATE)[SUNG]

NETWORK_POWER = 0.7
"""The network is too sure of itself in a mix: at full strength it drops notes that are sung."""

COMB_WINDOW = hann(768)
"""64 ms: short enough to follow a vibrato."""
COMB_FFT_SIZE = 2 * len(COMB_WINDOW)
COMB_TEETH = 3
"""Pitches tried within each of the network's steps, which are too wide for high harmonics."""
COMB_CORNER_HZ = 250.0
"""Of the high-pass that keeps a bass line from outweighing the voice."""
HARMONIC_WEIGHTS = 0.85 ** np.arange(12)
"""Fading, so that a pitch outscores the octave below it."""


def measure(samples: Floats) -> Floats:
    """The salience of (samples, channels) at `RATE`. It grows as the voice's power does."""
    voice = hpss(keep_centre(samples))
    return listen(voice)[:, SUNG] ** NETWORK_POWER * _harmonic_sums(voice) ** 2


def _harmonic_sums(samples: Floats) -> Floats:
    sums = np.abs(stft(samples, COMB_WINDOW, HOP, fft_size=COMB_FFT_SIZE)) @ _comb()
    return sums.reshape(len(sums), COMB_TEETH, len(PITCHES)).max(axis=1)


@cache
def _comb() -> Floats:
    freq_hz = fft.rfftfreq(COMB_FFT_SIZE, 1 / RATE)
    offsets = (np.arange(COMB_TEETH) - COMB_TEETH // 2) * (PITCHES[1] - PITCHES[0]) / COMB_TEETH
    comb = harmonic_comb(freq_hz, (offsets[:, None] + PITCHES).ravel(), HARMONIC_WEIGHTS)
    return comb * high_pass(freq_hz, COMB_CORNER_HZ)[:, None]


decide = partial(follow_singer, pitches=PITCHES, hop_s=HOP / RATE)
EXTRACTOR = Extractor(RATE, HOP, PITCHES, measure, one_line(decide))
