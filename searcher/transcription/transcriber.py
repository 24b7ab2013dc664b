"""From a hum to its written notes."""

import os
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from indexer.notes import segment_notes
from indexer.source import Source, Upload, name_of
from schemas.errors import InputError, NoTuneError
from schemas.melody import Bools, Floats, Ints, Notes, PitchTrack, semitones_to_hz
from schemas.transcription import Note, Tap, Transcription, nearest_pitch, solfege_of
from searcher.query import read_query
from searcher.taps import read_taps
from searcher.transcription.key import name_notes
from searcher.transcription.rhythm import note_values
from searcher.transcription.tapping import tapped_notes


def transcribe(source: Source, *, taps: Sequence[Tap] | Source | None = None) -> Transcription:
    """Write down a hum, in the singer's own key and tempo.

    `source` is sound, MIDI or a `.pv` pitch file. `taps`, or the file that holds them, mark where
    notes start and which way they move. A `NoTuneError` says that there is no note to write.
    """
    if isinstance(taps, str | os.PathLike | Upload):
        taps = read_taps(taps)
    return transcribe_track(read_query(source), taps=taps, name=name_of(source))


def transcribe_track(
    track: PitchTrack, *, taps: Sequence[Tap] | None = None, name: str = "hum"
) -> Transcription:
    """Write down a pitch track. `name` is what messages call it."""
    end_s = len(track.voiced) * track.hop_s
    if taps and min(tap.time_s for tap in taps) > end_s:
        raise InputError(
            name, f"it ends at {end_s:.1f} s, before the first tap; are taps in seconds?"
        )
    sung, note_taps = tapped_notes(track, taps) if taps else (segment_notes(track), [])
    if len(sung) == 0:
        raise NoTuneError(name, "no note is held long enough to write down")
    steps, _, corrected = _name_and_correct(sung, note_taps)
    beats, tempo_bpm = note_values(sung)

    tonic_hz = round(float(semitones_to_hz(np.median(sung["pitch"] - steps))), 2)
    tonic = nearest_pitch(tonic_hz)
    pitches = np.clip(tonic + steps, 0, 127)
    notes = tuple(
        Note(onset_s, duration_s, pitch, solfege_of(pitch, tonic), value, moved)
        for (onset_s, duration_s, _), pitch, value, moved in zip(
            sung.tolist(), pitches.tolist(), beats.tolist(), corrected.tolist(), strict=True
        )
    )
    return Transcription(tonic_hz, round(tempo_bpm, 1), notes, track)


def corrected_track(track: PitchTrack, taps: Sequence[Tap]) -> PitchTrack:
    """The sung curve, with the notes that gestures correct moved to where they were meant."""
    if not taps:
        return track
    sung, note_taps = tapped_notes(track, taps)
    if len(sung) == 0:
        return track
    steps, tonic, corrected = _name_and_correct(sung, note_taps)
    shift = np.where(corrected, tonic + steps - sung["pitch"], 0).astype(np.float32)
    note = np.maximum(np.searchsorted(sung["onset_s"], track.times_s + 1e-4) - 1, 0)
    return replace(track, candidates=track.candidates + shift[note, None])


def _name_and_correct(sung: Notes, note_taps: Sequence[Tap | None]) -> tuple[Ints, Floats, Bools]:
    """What `name_notes` gives, and which notes it would have given otherwise with no taps."""
    steps, tonic = name_notes(sung, note_taps)
    if not note_taps:
        return steps, tonic, np.zeros(len(sung), bool)
    moved = steps - name_notes(sung)[0]
    # Gestures may also change which note is called do, which moves every step and no pitch.
    return steps, tonic, moved != np.quantile(moved, 0.5, method="lower")
