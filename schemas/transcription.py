"""A hum written down, and the taps that may help to write it."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Self

from schemas.errors import InputError
from schemas.limits import MAX_QUERY_S

if TYPE_CHECKING:  # NumPy stays off the path of `hanauta --help`.
    from schemas.melody import PitchTrack

Gesture = Literal["up", "down", "same"]
DIRECTIONS: dict[Gesture, int] = {"up": 1, "down": -1, "same": 0}

SOLFEGE = ("do", "di", "re", "me", "mi", "fa", "fi", "sol", "si", "la", "te", "ti")
"""Movable-do names, by semitones above *do*. A minor tune rests on *la*."""

SHORTEST_BEATS = 0.125
"""Every note value is a multiple of this, a thirty-second note."""
MAX_BEATS = 64.0
"""The longest value, with its rest. A longer pause is written shorter."""
MAX_NOTES = 6_500
"""In one transcription or taps file: over ten a second for as long as a query may be."""


@dataclass(frozen=True)
class Tap:
    """The moment at which a note begins, and where the singer meant it to lie from the last."""

    time_s: float
    gesture: Gesture | None = None


@dataclass(frozen=True)
class Note:
    onset_s: float
    duration_s: float
    """How long the note sounds."""
    pitch: int
    """A MIDI number: middle C is 60."""
    solfege: str
    beats: float
    """The note's value in quarter notes, with any rest that follows it."""
    corrected: bool = False
    """Whether taps and gestures moved the note from the pitch that its sound alone gives."""

    def to_json(self) -> dict[str, Any]:
        return {
            "onset_s": round(self.onset_s, 3),
            "duration_s": round(self.duration_s, 3),
            "pitch": self.pitch,
            "solfege": self.solfege,
            "beats": self.beats,
            "corrected": self.corrected,
        }


@dataclass(frozen=True)
class Transcription:
    tonic_hz: float
    """The singer's own *do*, at any tuning; its middle value where the key drifts."""
    tempo_bpm: float
    """Quarter notes a minute; the average where the tempo changes."""
    notes: tuple[Note, ...]
    track: "PitchTrack | None" = field(default=None, repr=False, compare=False)
    """The pitch curve that was sung, for drawing. JSON does not carry it."""

    @property
    def tonic_pitch(self) -> int:
        """The MIDI number that *do* is written at."""
        return nearest_pitch(self.tonic_hz)

    @property
    def summary(self) -> str:
        """The key and the tempo, as a heading."""
        return f"do = {self.tonic_hz:.1f} Hz, {self.tempo_bpm:.0f} beats a minute"

    def to_json(self) -> dict[str, Any]:
        return {
            "tonic_hz": self.tonic_hz,
            "tempo_bpm": self.tempo_bpm,
            "notes": [note.to_json() for note in self.notes],
        }

    @classmethod
    def from_json(cls, value: object, *, name: str = "transcription") -> Self:
        """Rebuild what `to_json` gave, perhaps edited by hand. Names follow the pitches."""
        tonic_hz = _number(value, "tonic_hz", 1, 20_000, name)
        tempo_bpm = _number(value, "tempo_bpm", 10, 1000, name)
        listed = value.get("notes") if isinstance(value, dict) else None
        if not isinstance(listed, list) or not 0 < len(listed) <= MAX_NOTES:
            raise InputError(name, f"notes must be a list of 1 to {MAX_NOTES:,} notes")
        notes = (
            _note(note, nearest_pitch(tonic_hz), f"{name}, note {number}")
            for number, note in enumerate(listed, start=1)
        )
        return cls(tonic_hz, tempo_bpm, tuple(notes))


def nearest_pitch(freq_hz: float) -> int:
    """The MIDI number nearest to a frequency, at A = 440 Hz."""
    return round(69 + 12 * math.log2(freq_hz / 440))


def solfege_of(pitch: int, tonic_pitch: int) -> str:
    return SOLFEGE[(pitch - tonic_pitch) % 12]


def _note(value: Any, tonic_pitch: int, name: str) -> Note:
    pitch = int(_number(value, "pitch", 0, 127, name, step=1))
    return Note(
        onset_s=_number(value, "onset_s", 0, MAX_QUERY_S, name),
        duration_s=_number(value, "duration_s", 0, MAX_QUERY_S, name),
        pitch=pitch,
        solfege=solfege_of(pitch, tonic_pitch),
        beats=_number(value, "beats", SHORTEST_BEATS, MAX_BEATS, name, step=SHORTEST_BEATS),
        corrected=value.get("corrected") is True,
    )


def _number(
    fields: object, key: str, low: float, high: float, name: str, *, step: float | None = None
) -> float:
    value = fields.get(key) if isinstance(fields, dict) else None
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise InputError(name, f"{key} must be a number from {low:g} to {high:g}")
    if step and value % step:
        raise InputError(name, f"{key} must be a multiple of {step:g}")
    return float(value)
