"""What a studio does to sound: panning, equalisation, reverberation, compression and saturation."""

import numpy as np
from numpy.random import Generator
from scipy import fft, ndimage

from indexer.vocal import RATE
from schemas.melody import Floats

EQ_HZ = np.array([40, 100, 200, 400, 800, 1600, 3000, 5000, 8000])
ROOMS, CURVES = 100, 200
ENVELOPE = 128
"""Samples over which a compressor takes the level."""


class Effects:
    """Random rooms and equalisers for stereo sound of one length, applied by multiplying spectra.

    The sound is thus treated as a loop, and its end echoes into its start.
    """

    def __init__(self, length: int, rng: Generator) -> None:
        self._rng = rng
        self._freq_hz = fft.rfftfreq(length, 1 / RATE) + 1
        self._rooms = [self._room(length) for _ in range(ROOMS)]
        self._curves = [self._equaliser(3.5) for _ in range(CURVES)]
        self._bass_cuts = [self._cut(corner_hz, -4) for corner_hz in np.geomspace(50, 450, 20)]
        self._treble_cuts = [self._cut(corner_hz, 6) for corner_hz in np.geomspace(2500, 7500, 20)]

    def colour(self, stereo: Floats, *, wet: float, thin: bool, narrow: bool) -> Floats:
        """Equalise (2, samples) and add a room, which is mono if `narrow`. `thin` cuts the bass."""
        rng = self._rng
        spectra = fft.rfft(stereo)
        if wet:
            room = self._rooms[rng.integers(ROOMS)]
            spectra += (spectra[0] + spectra[1]) * np.float32(wet / 2) * room[: 1 if narrow else 2]
        gain = self._curves[rng.integers(CURVES)]
        if thin:
            gain = gain * self._bass_cuts[rng.integers(len(self._bass_cuts))]
        if rng.random() < 0.15:
            gain = gain * self._treble_cuts[rng.integers(len(self._treble_cuts))]
        return fft.irfft(spectra * gain)

    def _room(self, length: int) -> Floats:
        """The spectra of noise that dies away, sometimes with a tape's slap echo."""
        rng, times_s = self._rng, np.arange(length) / RATE
        decay = 10 ** (-3 * times_s / rng.uniform(0.3, 2.2)) * (times_s > rng.uniform(0.005, 0.06))
        response = rng.normal(size=(2, length)) * decay / np.linalg.norm(decay)
        if rng.random() < 0.3:
            response[[0, 1], (rng.uniform(0.02, 0.25, rng.integers(1, 3)) * RATE).astype(int)] += 1
            response /= np.sqrt(2)
        return (fft.rfft(response) * self._cut(rng.uniform(2000, 8000), 2)).astype(np.complex64)

    def _equaliser(self, spread_db: float) -> Floats:
        rng = self._rng
        gains_db = rng.normal(0, spread_db, len(EQ_HZ)) + rng.normal(0.5, 1.3) * np.log2(
            EQ_HZ / 500
        )
        gain = 10 ** (np.interp(np.log(self._freq_hz), np.log(EQ_HZ), gains_db) / 20)
        return gain.astype(np.float32)

    def _cut(self, corner_hz: float, order: int) -> Floats:
        return ((1 + (self._freq_hz / corner_hz) ** order) ** -0.5).astype(np.float32)


def pan(mono: Floats, place: float) -> Floats:
    """(2, samples) at constant power, from -1 on the left to 1 on the right."""
    angle = (place + 1) * np.pi / 4
    return (np.sqrt(2) * np.array([[np.cos(angle)], [np.sin(angle)]])).astype(np.float32) * mono


def compress(samples: Floats, amount: float) -> Floats:
    """Even out the level of mono sound whose RMS is about 1; an `amount` of 1 does so fully."""
    blocks = samples.reshape(-1, ENVELOPE)
    power = ndimage.gaussian_filter1d(np.square(blocks).mean(axis=1), 3)
    gain = ((power + 0.03) ** (-amount / 2)).repeat(ENVELOPE)
    return samples * ndimage.uniform_filter1d(gain, ENVELOPE)


def saturate(samples: Floats, drive: float) -> Floats:
    """Clip softly and a little unevenly, as tape and valves do, and keep the level."""
    level = samples.std() + np.float32(1e-6)
    bent = np.tanh(samples * np.float32(drive / level) + np.float32(0.2)) - np.float32(np.tanh(0.2))
    return bent * (level / (bent.std() + np.float32(1e-6)))


def decibels(gain_db: float) -> np.float32:
    return np.float32(10 ** (gain_db / 20))
