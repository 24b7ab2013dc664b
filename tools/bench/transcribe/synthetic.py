"""Transcribe the demo tunes, synthesised in tune and in time, and out of both."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from indexer.sound import RATE, track_pitch
from schemas.melody import Notes, hz_to_semitones, make_notes
from schemas.transcription import solfege_of
from searcher.transcription import transcribe_track
from tools.bench.transcribe.metrics import Count, edit_distance
from tools.demo import KEYS, parse_notes, synthesise_hum, tunes_text

UNITS = np.array([[0.25], [0.5], [1], [2], [4]])
"""No sound says whether a beat is a quarter or an eighth note, so a tune may be in any unit."""


@dataclass(frozen=True)
class Condition:
    a_hz: float = 440
    drift: float = 0
    """Semitones by which the key has moved at the end."""
    speeding: float = 1
    """The last tempo over the first; it changes evenly in between."""
    vibrato: float = 0


CONDITIONS = {
    "exact": Condition(),
    "A = 430 Hz": Condition(a_hz=430),
    "a semitone sharp and 20% faster by the end": Condition(drift=1, speeding=1.2),
    "a semitone flat and 20% slower by the end": Condition(drift=-1, speeding=0.8),
    "vibrato of a semitone either way": Condition(vibrato=1),
}


@dataclass(frozen=True, eq=False)
class Tune:
    notes: Notes
    """At 60 beats a minute, so that seconds are beats."""
    tonic: int
    bpm: float


def demo_tunes() -> Iterator[Tune]:
    for tune in tunes_text().strip().split("\n\n")[1:]:
        heading, _, body = tune.partition("\n")
        *_, key, bpm = heading.split("; ")
        yield Tune(parse_notes(body, key=key, bpm=60), KEYS[key], float(bpm))


def measure_tune(tune: Tune, condition: Condition) -> tuple[Count, Count]:
    """The counts of names and of values: the tune's notes, less the edit distance to them."""
    samples = synthesise_hum(
        _perform(tune, condition.speeding),
        rate=RATE,
        transpose=float(hz_to_semitones(condition.a_hz) - hz_to_semitones(440)),
        drift=condition.drift,
        vibrato=condition.vibrato,
    )
    written = transcribe_track(track_pitch(samples)).notes
    names = [solfege_of(int(pitch), tune.tonic) for pitch in tune.notes["pitch"]]
    beats = np.append(np.diff(tune.notes["onset_s"]), tune.notes["duration_s"][-1])
    wrong_names = edit_distance([note.solfege for note in written], names)
    wrong_values = edit_distance(UNITS * [note.beats for note in written], beats)
    return (len(names) - wrong_names, len(names)), (len(beats) - wrong_values, len(beats))


def _perform(tune: Tune, speeding: float) -> Notes:
    """The tune's notes in seconds."""
    starts = tune.notes["onset_s"]
    stops = starts + tune.notes["duration_s"]
    beats, step = np.linspace(0, stops[-1], 1000, retstep=True)
    clock_s = np.cumsum(60 * step / np.linspace(tune.bpm, tune.bpm * speeding, len(beats)))
    starts_s, stops_s = np.interp(starts, beats, clock_s), np.interp(stops, beats, clock_s)
    return make_notes(starts_s, stops_s - starts_s, tune.notes["pitch"])
