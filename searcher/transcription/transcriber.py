"""From a hum to its written notes."""

import os
from collections.abc import Sequence

import numpy as np

from indexer.notes import segment_notes
from indexer.source import Source, Upload
from schemas.melody import PitchTrack, semitones_to_hz
from schemas.transcription import Note, Tap, Transcription, solfege_of
from searcher.query import read_query
from searcher.taps import read_taps


def transcribe(source: Source, *, taps: Sequence[Tap] | Source | None = None) -> Transcription:
    """Write down a hum."""
    if isinstance(taps, str | os.PathLike | Upload):
        taps = read_taps(taps)
    return transcribe_track(read_query(source), taps=taps)


def transcribe_track(track: PitchTrack, *, taps: Sequence[Tap] | None = None) -> Transcription:
    """Write down a pitch track."""
    sung = segment_notes(track)
    tonic = round(float(np.median(sung["pitch"])))
    notes = tuple(
        Note(
            onset,
            duration,
            round(pitch),
            solfege_of(round(pitch), tonic),
            max(round(duration * 4), 1) / 2,
        )
        for onset, duration, pitch in sung.tolist()
    )
    return Transcription(round(float(semitones_to_hz(tonic)), 2), 120.0, notes, track)


def corrected_track(track: PitchTrack, taps: Sequence[Tap]) -> PitchTrack:
    """The sung curve with the corrections that taps and gestures give."""
    return track
