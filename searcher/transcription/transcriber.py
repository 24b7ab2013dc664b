"""From a hum to its written notes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from indexer.files import Source, name_of
from indexer.sound import segment_notes
from schemas.errors import InputError, NoTuneError
from schemas.melody import Bools, Ints, PitchTrack, semitones_to_hz
from schemas.transcription import Note, Tap, Transcription, nearest_pitch, solfege_of
from searcher.query import as_taps, read_query
from searcher.transcription.key import disputed, name_notes
from searcher.transcription.rhythm import note_values
from searcher.transcription.tapping import accented, tapped_notes


def transcribe(source: Source, *, taps: Sequence[Tap] | Source | None = None) -> Transcription:
    """Write down a hum, in the singer's own key and tempo.

    `source` is sound, MIDI or a `.pv` pitch file. `taps`, or the file that holds them, mark where
    notes start and which way they move. A `NoTuneError` says that there is no note to write.
    """
    taps = None if taps is None else as_taps(taps)
    return transcribe_track(read_query(source), taps=taps, name=name_of(source))


def transcribe_track(
    track: PitchTrack, *, taps: Sequence[Tap] | None = None, name: str = "hum"
) -> Transcription:
    """Write down a pitch track. `name` is what messages call it."""
    end_s = len(track.voiced) * track.hop_s
    if taps and min(tap.time_s for tap in taps) > end_s:
        raise InputError(name, f"it ends before the first tap, at {end_s:.1f} seconds")
    sung, note_taps = tapped_notes(track, taps) if taps else (segment_notes(track), [])
    if len(sung) == 0:
        raise NoTuneError(name, "no note is held long enough to write down")
    steps, _ = name_notes(sung, note_taps)
    corrected = _differ(steps, name_notes(sung)[0] if note_taps else steps)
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
    """The sung curve as a search should hear it: tapped notes accented, gestures obeyed.

    Only notes that go against a gesture move. A search forgives loose pitches better than it
    forgives a wrong guess at what they meant.
    """
    sung, note_taps = tapped_notes(track, taps) if taps else (segment_notes(track), [])
    if not note_taps:
        return track
    steps, tonic = name_notes(sung, note_taps)
    unaided, _ = name_notes(sung)
    mended = disputed(unaided, note_taps) & _differ(steps, unaided)
    shift = np.where(mended, tonic + steps - sung["pitch"], 0)

    starts = np.rint(sung["onset_s"] / track.hop_s).astype(int)
    note = np.searchsorted(starts[1:], np.arange(len(track.voiced)), side="right")
    moved = replace(track, candidates=(track.candidates + shift[note, None]).astype(np.float32))
    return accented(moved, starts[[tap is not None for tap in note_taps]])


def _differ(steps: Ints, others: Ints) -> Bools:
    """The notes on which two namings differ, beyond calling another note *do*."""
    moved = steps - others
    return moved != np.quantile(moved, 0.5, method="lower")
