"""Transcribe a real hum in every way that is compared, and score each."""

import numpy as np

from indexer.sound import segment_notes
from schemas.melody import Ints, PitchTrack
from schemas.transcription import Transcription
from searcher.query import read_query
from searcher.transcription import transcribe_track
from tools.bench.transcribe import baselines
from tools.bench.transcribe.intended import Hum, Tapper
from tools.bench.transcribe.metrics import Counts, intended_notes, right_values

TAPPERS = {
    "exact": Tapper(),
    "60 ms jitter, 10% wrong gestures": Tapper(jitter_s=0.06, wrong=0.1),
    "120 ms late, 10% missing, 10% doubled": Tapper(
        jitter_s=0.04, lag_s=0.12, missing=0.1, doubled=0.1
    ),
}


def measure_hum(hum: Hum) -> Counts:
    """A count for each measure and method."""
    track = read_query(hum.path)
    written = transcribe_track(track, name=str(hum.path))
    return _pitch_counts(hum, track, written) | _value_counts(hum, track, written)


def _pitch_counts(hum: Hum, track: PitchTrack, written: Transcription) -> Counts:
    sung = segment_notes(track)
    alone = "Intended notes, audio alone"
    pitches = {
        (alone, "Hanauta"): _pitches(written),
        (alone, "paper"): baselines.keyboard_template(track, sung),
        (alone, "rounded at A440"): np.rint(sung["pitch"]).astype(int),
    }
    for faults, tapper in TAPPERS.items():
        taps, measure = tapper.tap(hum), f"Intended notes, simulated taps: {faults}"
        pitches[measure, "Hanauta"] = _pitches(transcribe_track(track, taps=taps))
        pitches[measure, "paper"] = baselines.gesture_rules(track, taps)
    return {key: intended_notes(line, hum.pitches) for key, line in pitches.items()}


def _value_counts(hum: Hum, track: PitchTrack, written: Transcription) -> Counts:
    sung = segment_notes(track)
    truth, lengths = hum.with_repeats()
    of_found, of_all = {}, {}
    detected_s, values = np.array([(note.onset_s, note.beats) for note in written.notes]).T
    for method, (onsets_s, beats) in {
        "Hanauta": (detected_s, values),
        "paper": (sung["onset_s"], baselines.note_value_template(sung)),
        "all values equal": (sung["onset_s"], np.ones(len(sung))),
    }.items():
        right, found = right_values(onsets_s, beats, truth.onsets_s, lengths)
        of_found["Note values, of the notes found", method] = right, found
        of_all["Note values, of all the score's notes", method] = right, len(lengths)
    return of_found | of_all


def _pitches(written: Transcription) -> Ints:
    return np.array([note.pitch for note in written.notes])
