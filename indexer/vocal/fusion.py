"""The default method's salience: the product of four opinions on each frame's pitch.

SwiftF0 knows what a voice sounds like, but not which sound is loudest. A sum over harmonics knows
only that. Each hears the recording twice: as it is, which suits a steady voice, and without its
steady partials, which suits most others. `indexer.vocal.singer` follows the voice through it.
"""

from functools import cache, partial

import numpy as np
from scipy import fft

from indexer.vocal.enhance import RATE, keep_centre, keep_wavering
from indexer.vocal.network import HOP, listen, network_pitches
from indexer.vocal.salience import Extractor
from indexer.vocal.singer import follow_singer
from indexer.vocal.spectrum import hann, harmonic_comb, high_pass, stft
from schemas.melody import Floats

SUNG = (network_pitches(RATE) > 36) & (network_pitches(RATE) < 87)
"""65 to 1,245 Hz: from a bass's lowest note to a soprano's highest."""
PITCHES = network_pitches(RATE)[SUNG]

WAVERING_SHARE = 0.6
"""Of the network's opinion, the part that comes from the sound without its steady partials."""

COMB_WINDOW = hann(768)
"""64 ms: short enough to follow a vibrato."""
COMB_FFT_SIZE = 1536
COMB_TEETH = 3
"""Pitches tried within each of the network's steps, which are too wide for high harmonics."""
COMB_CORNER_HZ = 250.0
"""Of the high-pass that keeps a bass line from outweighing the voice."""
HARMONIC_WEIGHTS = 0.85 ** np.arange(12)
"""Fading, so that a pitch outscores the octave below it."""


def measure(samples: Floats) -> Floats:
    """The salience of (samples, channels) at `RATE`. It grows as the voice's power does."""
    mix = keep_centre(samples)
    wavering = keep_wavering(mix)
    belief = (1 - WAVERING_SHARE) * _belief(mix) + WAVERING_SHARE * _belief(wavering)
    return np.exp(belief) * _harmonic_sums(mix) * _harmonic_sums(wavering)


def _belief(samples: Floats) -> Floats:
    """The log of the network's probability that each pitch sounds."""
    return listen(samples)[:, SUNG]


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
EXTRACTOR = Extractor(RATE, HOP, PITCHES, measure, decide)
