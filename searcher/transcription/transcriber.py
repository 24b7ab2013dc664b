"""From a hum to its written notes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from indexer.files import Source, name_of
from schemas.errors import InputError, NoTuneError
from schemas.melody import Bools, Floats, Ints, Notes, PitchTrack, semitones_to_hz
from schemas.metre import QUARTER, Metre
from schemas.transcription import TEMPO_BPM, Note, Tap, Transcription, nearest_pitch, solfege_of
from searcher.query import as_taps, read_query
from searcher.transcription.given import Given
from searcher.transcription.guide import Finder, Guide, find_guide, guided_reading
from searcher.transcription.hearing import Sung, hear
from searcher.transcription.key import Names, disputed, name_notes
from searcher.transcription.metre import Line, best_reading
from searcher.transcription.tapping import accented, tapped_notes
from searcher.transcription.values import values_and_rests

POSSIBLE, LIKELY = 0.3, 0.4
"""An onset with a chance between these starts a note only if its pitch then proves a new one."""
SLIDE_S, SURE = 0.2, 0.95
"""A note that is shorter, and whose onset is less sure, may be only the way to the next."""


def transcribe(
    source: Source,
    *,
    taps: Sequence[Tap] | Source | None = None,
    metre: Metre | str | None = None,
    upbeat: float | None = None,
    tempo: float | None = None,
    library: Finder | None = None,
) -> Transcription:
    """Write down a hum, in the singer's own key and tempo.

    `source` is sound, MIDI or a `.pv` pitch file. `taps`, or the file that holds them, mark where
    notes start and which way they move. `metre` (such as "3/4"), `upbeat` (in quarter notes) and
    `tempo` (in beats a minute) are guessed unless they are given. If none of them is, and the
    `Searcher` in `library` is sure of the song, the bars follow that song's score.

    A `NoTuneError` says that there is no note to write.
    """
    given = Given.checked(metre=metre, upbeat=upbeat, tempo=tempo)
    taps = None if taps is None else as_taps(taps)
    track = read_query(source)
    guide = find_guide(library, source, taps) if library and given == Given() else None
    return transcribe_track(track, taps=taps, given=guide or given, name=name_of(source))


def transcribe_track(
    track: PitchTrack,
    *,
    taps: Sequence[Tap] | None = None,
    given: Given | Guide | None = None,
    name: str = "hum",
) -> Transcription:
    """Write down a pitch track. `name` is what messages call it."""
    notes, names, corrected = sung_notes(track, taps=taps, name=name)
    line = Line(notes, names.steps, _accents_db(track, notes))
    if isinstance(given, Guide):
        reading = guided_reading(line, given)
    else:
        reading = best_reading(line, given or Given())
    values, rests = values_and_rests(notes, reading)

    tonic_hz = round(float(semitones_to_hz(np.median(notes["pitch"] - names.steps))), 2)
    tonic = nearest_pitch(tonic_hz)
    columns = np.clip(tonic + names.steps, 0, 127), values / QUARTER, corrected, rests / QUARTER
    written = tuple(
        Note(onset_s, duration_s, pitch, solfege_of(pitch, tonic), *others)
        for (onset_s, duration_s, _), pitch, *others in zip(
            notes.tolist(), *(column.tolist() for column in columns), strict=True
        )
    )
    tempo_bpm = reading.tempo_bpm
    if isinstance(given, Given) and given.tempo:
        tempo_bpm = given.tempo * reading.metre.beat / QUARTER
    return Transcription(
        tonic_hz,
        round(float(np.clip(tempo_bpm, *TEMPO_BPM)), 1),
        written,
        track,
        metre=reading.metre,
        upbeat=int(-reading.starts[0] % reading.metre.bar) / QUARTER,
        mode=names.mode,
        swing=reading.swing,
        bars_from=given.exemplar if isinstance(given, Guide) else None,
    )


def sung_notes(
    track: PitchTrack, *, taps: Sequence[Tap] | None = None, name: str = "hum"
) -> tuple[Notes, Names, Bools]:
    """The notes at the pitches that they aim at, their names, and those that the taps moved."""
    end_s = len(track.voiced) * track.hop_s
    if taps and min(tap.time_s for tap in taps) > end_s:
        raise InputError(name, f"it ends before the first tap, at {end_s:.1f} seconds")
    hearing = hear(track)
    sung, note_taps = tapped_notes(hearing, taps) if taps else (hearing.likely(POSSIBLE), [])
    if len(sung.notes) == 0:
        raise NoTuneError(name, "no note is held long enough to write down")
    names = name_notes(sung, note_taps)
    corrected = _differ(names.steps, name_notes(sung).steps if note_taps else names.steps)
    kept = _are_notes(sung, names.steps)
    names = replace(names, steps=names.steps[kept], tonic=names.tonic[kept])
    return _joined(sung, kept), names, corrected[kept]


def corrected_track(track: PitchTrack, taps: Sequence[Tap]) -> PitchTrack:
    """The sung curve as a search should hear it: tapped notes accented, gestures obeyed.

    Only notes that go against a gesture move. A search forgives loose pitches better than it
    forgives a wrong guess at what they meant.
    """
    if not taps:
        return track
    sung, note_taps = tapped_notes(hear(track), taps)
    if not note_taps:
        return track
    names, unaided = name_notes(sung, note_taps, gently=True), name_notes(sung).steps
    mended = disputed(unaided, note_taps) & _differ(names.steps, unaided)
    shift = np.where(mended, names.tonic + names.steps - sung.notes["pitch"], 0)

    starts = np.rint(sung.notes["onset_s"] / track.hop_s).astype(int)
    note = np.searchsorted(starts[1:], np.arange(len(track.voiced)), side="right")
    moved = replace(track, candidates=(track.candidates + shift[note, None]).astype(np.float32))
    return accented(moved, starts[[tap is not None for tap in note_taps]])


def _are_notes(sung: Sung, steps: Ints) -> Bools:
    """False for a doubtful repeat, and for a slide to the next pitch ahead of its syllable."""
    repeats = np.diff(steps, prepend=np.inf) == 0
    brief = np.diff(sung.notes["onset_s"], append=np.inf) < SLIDE_S
    unsure = sung.chances < np.minimum(np.roll(sung.chances, -1), SURE)
    slides = brief & unsure & ~repeats & np.roll(repeats & (sung.chances >= LIKELY), -1)
    slides[0] = False
    return ~slides & ~(repeats & (sung.chances < LIKELY))


def _joined(sung: Sung, kept: Bools) -> Notes:
    """The notes that are kept, each lasting through those after it that are not."""
    stops_s = sung.notes["onset_s"] + sung.notes["duration_s"]
    notes = sung.notes[kept]
    notes["duration_s"] = stops_s[np.append(kept[1:], True)] - notes["onset_s"]
    return notes


def _accents_db(track: PitchTrack, notes: Notes) -> Floats:
    """How much louder each note is than the usual one."""
    if track.loudness_db is None:
        return np.zeros(len(notes))
    starts = np.rint(notes["onset_s"] / track.hop_s).astype(int)
    peaks_db = np.maximum.reduceat(track.loudness_db, starts)
    return peaks_db - np.median(peaks_db)


def _differ(steps: Ints, others: Ints) -> Bools:
    """The notes on which two namings differ, beyond calling another note *do*."""
    moved = steps - others
    return moved != np.quantile(moved, 0.5, method="lower")
