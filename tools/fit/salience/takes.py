"""Recordings of a lone voice, with what it takes to make them sing other notes."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import ndimage, signal

from indexer import sound
from indexer.vocal import RATE
from schemas.limits import MAX_RECORDING_S
from schemas.melody import Floats, Notes, PitchTrack, semitones_to_hz

STEP = 128
"""Samples from one value of a pitch curve to the next: 8 ms."""
STEP_S = STEP / RATE
LABEL_HOP_S = 0.02
"""Of MIR-1K's pitch labels, whose first stands one hop in."""
PIECE_S = 10
"""A long recording is cut into takes of about this length."""
MIN_NOTES = 6
UNPITCHED_HZ = 200.0
"""The rate of the marks in a take's consonants and pauses."""
PULSE_STEPS = 7
"""The time over which the place of the glottal pulse in the period is averaged."""


@dataclass(frozen=True, eq=False)
class Take:
    """Some seconds of one singer."""

    samples: Floats
    """Mono, with an RMS of 1 where it is sung."""
    pitch: Floats
    """Semitones at each `STEP`, and NaN where there are none."""
    notes: Notes
    marks: Floats
    """The place of each glottal pulse, in samples."""
    backing: Floats | None = None
    """The music that it was sung to, if that is known."""


def read_karaoke(path: Path) -> Iterator[Take]:
    """A clip of MIR-1K, which has its backing on the left and its voice on the right."""
    backing, voice = read_sound(path)
    labels = np.loadtxt(path.parents[1] / "PitchLabel" / f"{path.stem}.pv")
    pitch = np.concatenate([[np.nan], np.where(labels > 0, labels, np.nan)])
    track = PitchTrack(LABEL_HOP_S, pitch[:, None], ~np.isnan(pitch))
    yield from _take(voice, track, backing / (backing.std() + 1e-9))


def read_solo(path: Path) -> Iterator[Take]:
    """An unaccompanied recording, whose pitch is tracked as a hum's is."""
    whole = read_sound(path).mean(axis=0)
    for voice in np.array_split(whole, max(len(whole) // (PIECE_S * RATE), 1)):
        yield from _take(voice, sound.track_pitch(signal.resample_poly(voice, sound.RATE, RATE)))


def read_sound(path: Path, start_s: float = 0.0, end_s: float | None = None) -> Floats:
    """(channels, samples) at `RATE`."""
    blocks = sound.stream_audio(
        path, rate=RATE, max_s=MAX_RECORDING_S, start_s=start_s, end_s=end_s
    )
    return np.concatenate(list(blocks), axis=1)


def read_curve(curve: Floats, places: Floats) -> Floats:
    """A pitch curve at fractional places. It has a pitch where its nearest value has one."""
    known = np.flatnonzero(~np.isnan(curve))
    nearest = np.rint(places).astype(int)
    inside = (nearest >= 0) & (nearest < len(curve))
    pitched = inside & ~np.isnan(curve.take(nearest, mode="clip"))
    return np.where(pitched, np.interp(places, known, curve[known]), np.nan)


def _take(voice: Floats, track: PitchTrack, backing: Floats | None = None) -> Iterator[Take]:
    """The take, unless it has too few notes to be of use."""
    notes = sound.segment_notes(track)
    if len(notes) >= MIN_NOTES:
        voice = voice[: len(voice) // STEP * STEP]
        pitch = read_curve(track.pitch, np.arange(len(voice) // STEP) * STEP_S / track.hop_s)
        voice = voice / voice.reshape(-1, STEP)[~np.isnan(pitch)].std()
        yield Take(voice, pitch, notes, _pulses(voice, pitch), backing)


def _pulses(voice: Floats, pitch: Floats) -> Floats:
    """Count periods by the pitch curve, and shift the count to where each period's energy is."""
    freq_hz = np.nan_to_num(semitones_to_hz(pitch), nan=UNPITCHED_HZ)
    places, steps = np.arange(len(voice)), np.arange(len(pitch)) * STEP
    cycles = np.cumsum(np.interp(places, steps, freq_hz)) / RATE
    energy = np.maximum(voice * np.sign(np.sum(voice**2 * voice)), 0) ** 2
    turn = (2 * np.pi * (cycles % 1)).astype(np.float32)
    phasors = (energy * (np.cos(turn) - 1j * np.sin(turn))).reshape(-1, STEP).sum(axis=1)
    lead = np.unwrap(np.angle(ndimage.gaussian_filter1d(phasors, PULSE_STEPS / 3))) / (2 * np.pi)
    cycles = np.maximum.accumulate(cycles + np.interp(places, steps + STEP / 2, lead))
    return np.interp(np.arange(np.ceil(cycles[0]), cycles[-1]), cycles, places)
