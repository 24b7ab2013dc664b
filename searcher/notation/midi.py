"""Write a transcription as MIDI: the notes at their values, in one steady tempo."""

import io

import mido

from schemas.metre import QUARTER
from schemas.transcription import Transcription
from searcher.notation.events import events_of
from searcher.notation.spelling import key_name

TICKS_PER_BEAT = 480
VELOCITY = 90
"""Of 127: a little above the middle, as a hum has no dynamics worth keeping."""


def to_midi(transcription: Transcription) -> bytes:
    """A standard MIDI file. An upbeat comes at the end of a first bar that is silent until then."""
    tune, metre = transcription, transcription.metre
    track = mido.MidiTrack([mido.MetaMessage("track_name", name=tune.title)] if tune.title else [])
    track += [
        mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(tune.tempo_bpm)),
        mido.MetaMessage("key_signature", key=key_name(tune)),
        mido.MetaMessage(
            "time_signature",
            numerator=metre.units,
            denominator=metre.unit,
            clocks_per_click=24 * metre.beat // QUARTER,
        ),
    ]
    now, scale = 0, TICKS_PER_BEAT // QUARTER
    for start, stop, note in events_of(tune):
        if note is not None:
            pitch, wait = tune.notes[note].pitch, scale * (start - now)
            track.append(mido.Message("note_on", note=pitch, velocity=VELOCITY, time=wait))
            track.append(mido.Message("note_off", note=pitch, time=scale * (stop - start)))
            now = stop
    file = io.BytesIO()
    mido.MidiFile(type=0, ticks_per_beat=TICKS_PER_BEAT, charset="utf-8", tracks=[track]).save(
        file=file
    )
    return file.getvalue()
