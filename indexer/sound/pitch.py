"""Track the pitch of one voice: humming, singing or whistling.

The method is Boersma's (1993): the peaks of each frame's autocorrelation are candidates, and a
Viterbi path picks one of them, or silence. Steady noise is first subtracted from the spectrum.
"""

from functools import cache

import numpy as np

from indexer.compute import kernel, least_at
from indexer.sound.denoise import clean_spectra
from schemas.melody import Bools, Floats, Ints, PitchTrack, hz_to_semitones

RATE = 8000
HOP = 128
WINDOW = np.hanning(400).astype(np.float32)
"""50 ms, three periods of the lowest voice."""
FFT_SIZE = 640
"""Room for the window and the longest period, so that the correlation does not wrap around."""
OVERSAMPLING = 3
"""Lags per sample. A whistle's period is under three samples long."""
MIN_HZ, MAX_HZ = 62.0, 3400.0

NOISE_LEFT = 0.2
"""The share of the noise that may survive its removal. A tone must stand above it to be clear."""

PEAKS = 6
OCTAVE_BIAS = 0.08
"""Strength given up per octave down, since every multiple of a period is a period too."""
VOICING = 0.5
"""The strength at which a frame is as likely voiced as not."""
QUIET_DB = -32.0
"""Below this level, relative to the loudest frames, a frame needs ever more strength."""
QUIET_COST = 0.04
"""Strength per dB below `QUIET_DB`."""
REACH_DOWN, REACH_UP = 10.0, 15.0
"""Semitones from the voice's middle within which it sings. Hiss and creak lie further out."""
REACH_COST = 0.06
"""Strength per semitone beyond that."""
JUMP_COST = 0.05
"""Strength per semitone between neighbouring frames."""
SWITCH_COST = 0.25
"""Strength per change between voiced and unvoiced."""

BREATH_S = 0.7
"""A stretch of pitch that is shorter than this is a breath or a click if it is faint."""
FAINT_DB, HIGH_FAINT_DB = -10.0, -2.0
"""Faint, against the voice's median level; a high stretch sooner, as high notes are sung loud."""
HIGH = 10.0
"""Semitones above the voice's median pitch."""
BREAK = 4.0
"""Semitones between two frames that end a stretch."""

ONE = np.uint64(1)
"""An unsigned index spares the kernel the check for one that counts from the end."""


def track_pitch(samples: Floats) -> PitchTrack:
    """Follow a solo voice in mono `samples` at `RATE`, one pitch every 16 ms, at any level."""
    spectra, noise = clean_spectra(samples, rate=RATE, window=WINDOW, hop=HOP, fft_size=FFT_SIZE)
    correlation = spectra @ _correlator()
    power = correlation[:, 0] + np.float32(1e-15)
    loudness_db = 10 * np.log10(power)
    level_db = loudness_db - np.sort(loudness_db)[round(0.97 * (len(power) - 1))]

    lag_rate = RATE * OVERSAMPLING
    correlation *= 1 / (power[:, None] + NOISE_LEFT * noise)
    lags, clarity = _peaks(correlation, int(lag_rate / MAX_HZ))
    pitch = hz_to_semitones(lag_rate / lags).astype(np.float32)
    height = pitch - _middle_of_voice(pitch, clarity, power)
    strength = clarity + OCTAVE_BIAS * height / 12
    strength -= REACH_COST * np.maximum(np.maximum(height - REACH_UP, -height - REACH_DOWN), 0)
    silence = VOICING + QUIET_COST * np.maximum(QUIET_DB - level_db, 0)
    path = _best_path(pitch, strength, silence.astype(np.float32))

    voiced = path < PEAKS
    chosen = np.where(voiced, pitch[np.arange(len(path)), path % PEAKS], np.float32(np.nan))
    voiced &= ~_breaths(chosen, level_db)
    loudness_db -= loudness_db.max()
    return PitchTrack(HOP / RATE, chosen[:, None], voiced, loudness_db, clarity.max(axis=1))


def _middle_of_voice(pitch: Floats, clarity: Floats, power: Floats) -> float:
    """The median of the frames' strongest peaks, weighted by their clarity and loudness."""
    strongest = np.arange(len(pitch)), (clarity + OCTAVE_BIAS * pitch / 12).argmax(axis=1)
    weights = np.maximum(clarity[strongest] - VOICING, 1e-6) * power**0.25
    order = np.argsort(pitch[strongest])
    mass = np.cumsum(weights[order])
    return float(pitch[strongest][order[mass.searchsorted(mass[-1] / 2)]])


def _breaths(pitch: Floats, level_db: Floats) -> Bools:
    """The frames of each short, faint stretch of pitch. Drawing breath has a pitch of its own."""
    voiced = ~np.isnan(pitch)
    if not voiced.any():
        return voiced
    starts = np.flatnonzero(~(np.abs(np.diff(pitch, prepend=np.nan)) < BREAK))
    lengths = np.diff(starts, append=len(pitch))
    peak_db = np.maximum.reduceat(level_db, starts) - np.median(level_db[voiced])
    high = np.add.reduceat(pitch, starts) / lengths > np.median(pitch[voiced]) + HIGH
    faint = peak_db < np.where(high, HIGH_FAINT_DB, FAINT_DB)
    return np.repeat(faint & (lengths * HOP / RATE < BREATH_S), lengths)


@cache
def _correlator() -> Floats:
    """(bins, lags): turns a power spectrum into its autocorrelation, less the window's taper."""
    lags_s = np.arange(int(RATE * OVERSAMPLING / MIN_HZ)) / (RATE * OVERSAMPLING)
    cosines = np.cos(2 * np.pi * np.outer(np.fft.rfftfreq(FFT_SIZE, 1 / RATE), lags_s))
    cosines[[0, -1]] /= 2
    taper = np.abs(np.fft.rfft(WINDOW.astype(float), FFT_SIZE)) ** 2 @ cosines
    return (cosines * taper[0] / taper).astype(np.float32)


@kernel
def _peaks(correlation: Floats, min_lag: int) -> tuple[Floats, Floats]:
    """The lags and heights of each frame's strongest peaks, refined by a parabola."""
    frames, max_lag = correlation.shape
    lags = np.full((frames, PEAKS), max_lag, np.float32)
    heights = np.full((frames, PEAKS), -1, np.float32)
    strengths, bias = np.empty(PEAKS), OCTAVE_BIAS * np.log2(np.arange(max_lag) / min_lag)
    for frame in range(frames):
        row, trough = correlation[frame], 0
        strengths[:] = -1
        # A ripple on the slope down from lag 0 is noise: a period follows a dip below zero.
        while trough < max_lag and row[trough] > 0:
            trough += 1
        for lag in range(np.uint64(max(trough, min_lag)), np.uint64(max_lag - 1)):
            before, peak, after = row[lag - ONE], row[lag], row[lag + ONE]
            if not (peak > before) & (peak >= after) & (peak > 0.1):
                continue
            shift = 0.5 * (before - after) / (before - 2 * peak + after)
            height = min(peak - 0.25 * (before - after) * shift, 1.0)
            strength = height - bias[lag]
            weakest = least_at(strengths)
            if strength > strengths[weakest]:
                strengths[weakest] = strength
                lags[frame, weakest], heights[frame, weakest] = lag + shift, height
    return lags, heights


@kernel
def _best_path(pitch: Floats, strength: Floats, silence: Floats) -> Ints:
    """The peak that each frame takes on the strongest smooth path; `PEAKS` stands for silence."""
    frames = len(pitch)
    total = np.zeros((frames + 1, PEAKS + 1))
    came_from = np.zeros((frames, PEAKS + 1), np.int64)
    for frame in range(frames):
        for state in range(PEAKS + 1):
            best = -np.inf
            for previous in range(PEAKS + 1):
                if state == PEAKS or previous == PEAKS:
                    cost = SWITCH_COST * (state != previous)
                else:
                    cost = JUMP_COST * abs(pitch[frame, state] - pitch[frame - 1, previous])
                if total[frame, previous] - cost > best:
                    best, came_from[frame, state] = total[frame, previous] - cost, previous
            gain = silence[frame] if state == PEAKS else strength[frame, state]
            total[frame + 1, state] = best + gain
    path = np.empty(frames, np.int64)
    path[-1] = least_at(-total[-1])
    for frame in range(frames - 1, 0, -1):
        path[frame - 1] = came_from[frame, path[frame]]
    return path
