"""Move a transcription to another key, or call another of its notes the keynote."""

import re
from dataclasses import replace

from schemas.errors import InputError
from schemas.melody import hz_to_semitones, semitones_to_hz
from schemas.transcription import Mode, Transcription, solfege_of
from searcher.notation.spelling import LA

MIDDLE_C = 60
EASY_KEYS = (0, 7, 5)
"""C, G and F, or their relative minors: at most one sharp or flat, and never over a tone away."""
KEY = re.compile(r"([a-g])[ -]?(#|♯|sharp|b|♭|flat|)[ -]?(m|min|minor|maj|major|)", re.IGNORECASE)


def moved_to_c(transcription: Transcription) -> Transcription:
    """The same tune with *do* on middle C, which is C major or A minor."""
    return _moved(transcription, MIDDLE_C)


def moved_to_easy_key(transcription: Transcription) -> Transcription:
    """The same tune in the nearest key that has at most one sharp or flat."""
    tonic = transcription.tonic_pitch
    tonics = (_nearest(key, tonic) for key in EASY_KEYS)
    return _moved(transcription, min(tonics, key=lambda other: abs(other - tonic)))


def moved_to_key(transcription: Transcription, key: str) -> Transcription:
    """The same tune, in its own mode, on the nearest keynote of the name of `key`, such as "G"."""
    keynote, _ = parse_key(key)
    do = keynote - LA * (transcription.mode == "minor")
    return _moved(transcription, _nearest(do, transcription.tonic_pitch))


def in_key(transcription: Transcription, key: str) -> Transcription:
    """The same pitches, named and written in `key`, such as "Bb" or "F# minor"."""
    keynote, mode = parse_key(key)
    tonic = _nearest(keynote - LA * (mode == "minor"), transcription.tonic_pitch)
    notes = (replace(note, solfege=solfege_of(note.pitch, tonic)) for note in transcription.notes)
    tonic_hz = round(transcription.tonic_hz * 2 ** ((tonic - transcription.tonic_pitch) / 12), 2)
    return replace(transcription, tonic_hz=tonic_hz, notes=tuple(notes), mode=mode)


def parse_key(key: str) -> tuple[int, Mode]:
    """The keynote, in semitones above C, and the mode."""
    if not (found := KEY.fullmatch(key.strip())):
        raise InputError("key", f"{key[:20]!r} is not a key such as G, Bb or F#m")
    letter, sign, mode = found[1].upper(), found[2].lower(), found[3]
    alter = 0 if not sign else 1 if sign in ("#", "♯", "sharp") else -1
    minor = mode == "m" or mode.lower().startswith("min")
    return ("C D EF G A B".index(letter) + alter) % 12, "minor" if minor else "major"


def _nearest(pitch_class: int, pitch: int) -> int:
    return pitch + (pitch_class - pitch + 6) % 12 - 6


def _moved(transcription: Transcription, tonic: int) -> Transcription:
    notes = []
    for note in transcription.notes:
        pitch = note.pitch + tonic - transcription.tonic_pitch
        # A note that would leave MIDI's range keeps its name, in the last octave inside it.
        pitch = min(max(pitch, pitch % 12), 127 - (127 - pitch) % 12)
        notes.append(replace(note, pitch=pitch))
    track = transcription.track
    if track is not None:
        retuning = tonic - hz_to_semitones(transcription.tonic_hz)
        track = replace(track, candidates=track.candidates + retuning)
    tonic_hz = round(float(semitones_to_hz(tonic)), 2)
    return replace(transcription, tonic_hz=tonic_hz, notes=tuple(notes), track=track)
