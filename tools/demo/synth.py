"""Synthesise a hum from notes, with the faults of a real one as far as they are asked for."""

import io
import wave

import numpy as np

from schemas.melody import Floats, Notes, semitones_to_hz

HARMONICS = (1.0, 0.5, 0.25, 0.12, 0.06)
"""Amplitudes: a closed mouth lets little more than the lowest few through."""
MARGIN_S = 0.2
"""Quiet before the first note and after the last."""
BREAK_S = 0.05
"""Taken off the end of each note, so that a repeated pitch is heard as two notes."""
FADE_S = 0.02
GLIDE_S = 0.04
"""The time that a voice takes from one pitch to the next."""
VIBRATO_HZ = 5.5
PEAK = 0.5
"""Of full scale."""


def synthesise_hum(
    notes: Notes,
    *,
    rate: int = 8000,
    transpose: float = 0.0,
    tempo: float = 1.0,
    seed: int = 0,
    detune: float = 0.0,
    drift: float = 0.0,
    vibrato: float = 0.1,
    noise_db: float = -40.0,
) -> Floats:
    """Mono float32 samples of `notes`, the first of which starts after `MARGIN_S`.

    In semitones: `transpose` moves every note, `detune` is the standard deviation of each note's
    own error, `drift` is how far the key has moved by the end, and `vibrato` is the swing either
    way. `tempo` above 1 is faster. `noise_db` is the level of white noise against `PEAK`.
    """
    random = np.random.default_rng(seed)
    onset_s = (notes["onset_s"].astype(float) - notes["onset_s"][0]) / tempo + MARGIN_S
    duration_s = notes["duration_s"] / tempo
    stop_s = onset_s + np.maximum(duration_s - BREAK_S, 0.7 * duration_s)
    times_s = np.arange(round((stop_s[-1] + MARGIN_S) * rate)) / rate
    note = np.maximum(np.searchsorted(onset_s, times_s, side="right") - 1, 0)
    elapsed_s = times_s - onset_s[note]

    aims = notes["pitch"] + transpose + random.normal(0, detune, len(notes))
    leap = np.diff(aims, prepend=aims[0])[note]
    pitch = aims[note] - leap * np.clip(1 - elapsed_s / GLIDE_S, 0, 1) ** 2
    pitch += drift * times_s / times_s[-1] + vibrato * np.sin(2 * np.pi * VIBRATO_HZ * times_s)

    envelope = np.clip(np.minimum(elapsed_s, stop_s[note] - times_s) / FADE_S, 0, 1)
    noise = random.normal(0, 10 ** (noise_db / 20), len(times_s))
    return (PEAK * (envelope * _voice(semitones_to_hz(pitch), rate) + noise)).astype(np.float32)


def wav_bytes(samples: Floats, rate: int = 8000) -> bytes:
    """Mono samples as a 16-bit WAV file."""
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as file:
        file.setparams((1, 2, rate, len(samples), "NONE", ""))
        file.writeframes(np.rint(np.clip(samples, -1, 1) * 32767).astype(np.int16).tobytes())
    return buffer.getvalue()


def _voice(freq_hz: Floats, rate: int) -> Floats:
    """A tone that follows `freq_hz` and stays within ±1, less the harmonics that would alias."""
    phase = 2 * np.pi * np.cumsum(freq_hz) / rate
    tone = np.zeros_like(phase)
    for number, amplitude in enumerate(HARMONICS, start=1):
        tone += amplitude * np.sin(number * phase) * (number * freq_hz < rate / 2)
    return tone / sum(HARMONICS)
