"""Write a transcription as MIDI or MusicXML: the notes at their values, in one steady tempo."""

import io
import math
from collections.abc import Iterator
from dataclasses import replace
from xml.etree import ElementTree

import mido

from schemas.melody import hz_to_semitones, semitones_to_hz
from schemas.transcription import SHORTEST_BEATS, Transcription
from searcher.transcription.spelling import key_signature, spell

MIDDLE_C = 60
TICKS_PER_BEAT = 480
VELOCITY = 90
"""Of 127: a little above the middle, as a hum has no dynamics worth keeping."""
MIN_REST_S = 0.6
"""A shorter silence is a breath or a consonant, and belongs to the note before it."""

BAR_BEATS = 4
FIGURES = {
    4: ("whole", False),
    3: ("half", True),
    2: ("half", False),
    1.5: ("quarter", True),
    1: ("quarter", False),
    0.75: ("eighth", True),
    0.5: ("eighth", False),
    0.375: ("16th", True),
    0.25: ("16th", False),
    0.125: ("32nd", False),
}
"""The values that one symbol can show, longest first: its type, and whether it has a dot."""
XML_HEAD = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n'
    b'<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN"'
    b' "http://www.musicxml.org/dtds/partwise.dtd">\n'
)


def moved_to_c(transcription: Transcription) -> Transcription:
    """The same tune with *do* on middle C, which is C major or A minor."""
    shift = MIDDLE_C - transcription.tonic_pitch
    notes = []
    for note in transcription.notes:
        pitch = note.pitch + shift
        # A note that would leave MIDI's range keeps its name, in the last octave inside it.
        pitch = min(max(pitch, pitch % 12), 127 - (127 - pitch) % 12)
        notes.append(replace(note, pitch=pitch))
    track = transcription.track
    if track is not None:
        retuning = MIDDLE_C - hz_to_semitones(transcription.tonic_hz)
        track = replace(track, candidates=track.candidates + retuning)
    tonic_hz = round(float(semitones_to_hz(MIDDLE_C)), 2)
    return Transcription(tonic_hz, transcription.tempo_bpm, tuple(notes), track)


def to_midi(transcription: Transcription) -> bytes:
    """A standard MIDI file."""
    tonic = transcription.tonic_pitch
    track = mido.MidiTrack()
    track.append(mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(transcription.tempo_bpm)))
    track.append(mido.MetaMessage("key_signature", key=spell(tonic, tonic).name))
    rest = 0
    for pitch, beats in _events(transcription):
        ticks = round(beats * TICKS_PER_BEAT)
        if pitch is not None:
            track.append(mido.Message("note_on", note=pitch, velocity=VELOCITY, time=rest))
            track.append(mido.Message("note_off", note=pitch, time=ticks))
        rest = ticks if pitch is None else 0
    file = io.BytesIO()
    mido.MidiFile(type=0, ticks_per_beat=TICKS_PER_BEAT, tracks=[track]).save(file=file)
    return file.getvalue()


def to_musicxml(transcription: Transcription) -> bytes:
    """A MusicXML score in 4/4."""
    score = ElementTree.Element("score-partwise", version="4.0")
    _add(_add(_add(score, "part-list"), "score-part", id="P1"), "part-name", "Voice")
    part = _add(score, "part", id="P1")
    measure = _add(part, "measure", number="1")
    _add_opening(measure, transcription)
    position = 0.0
    for pitch, beats in _events(transcription):
        figures = list(_figures(position, beats))
        for index, figure in enumerate(figures):
            if position == len(part) * BAR_BEATS:
                measure = _add(part, "measure", number=str(len(part) + 1))
            ties = ["stop"] * (index > 0) + ["start"] * (index < len(figures) - 1)
            _add_note(measure, pitch, figure, ties, transcription.tonic_pitch)
            position += figure
    ElementTree.indent(score)
    return XML_HEAD + ElementTree.tostring(score) + b"\n"


def _events(transcription: Transcription) -> Iterator[tuple[int | None, float]]:
    """Pitches and their lengths in beats, with None for a rest."""
    notes = transcription.notes
    for note, following in zip(notes, [*notes[1:], None], strict=True):
        silence_s = following.onset_s - note.onset_s - note.duration_s if following else 0
        rest = math.floor(silence_s * transcription.tempo_bpm / 60) * (silence_s >= MIN_REST_S)
        rest = min(rest, math.ceil(note.beats) - 1)
        yield note.pitch, note.beats - rest
        if rest:
            yield None, rest


def _figures(position: float, beats: float) -> Iterator[float]:
    """Split a length into values that one symbol can show, none across a bar line."""
    end = position + beats
    while position < end:
        room = min(end - position, BAR_BEATS - position % BAR_BEATS)
        figure = next(value for value in FIGURES if value <= room)
        yield figure
        position += figure


def _add(
    parent: ElementTree.Element, tag: str, text: object = None, **attributes: str
) -> ElementTree.Element:
    element = ElementTree.SubElement(parent, tag, attributes)
    element.text = None if text is None else str(text)
    return element


def _add_opening(measure: ElementTree.Element, transcription: Transcription) -> None:
    """The key, the metre, the clef and the tempo."""
    attributes = _add(measure, "attributes")
    _add(attributes, "divisions", round(1 / SHORTEST_BEATS))
    _add(_add(attributes, "key"), "fifths", key_signature(transcription.tonic_pitch))
    time = _add(attributes, "time")
    _add(time, "beats", BAR_BEATS)
    _add(time, "beat-type", 4)
    low = sum(note.pitch - MIDDLE_C for note in transcription.notes) < 0
    clef = _add(attributes, "clef")
    _add(clef, "sign", "F" if low else "G")
    _add(clef, "line", 4 if low else 2)
    direction = _add(measure, "direction", placement="above")
    metronome = _add(_add(direction, "direction-type"), "metronome")
    _add(metronome, "beat-unit", "quarter")
    _add(metronome, "per-minute", round(transcription.tempo_bpm))
    _add(direction, "sound", tempo=f"{transcription.tempo_bpm:g}")


def _add_note(
    measure: ElementTree.Element, pitch: int | None, figure: float, ties: list[str], tonic: int
) -> None:
    note = _add(measure, "note")
    if pitch is None:
        _add(note, "rest")
        ties = []
    else:
        letter, alter, octave = spell(pitch, tonic)
        spelled = _add(note, "pitch")
        _add(spelled, "step", letter)
        if alter:
            _add(spelled, "alter", alter)
        _add(spelled, "octave", octave)
    _add(note, "duration", round(figure / SHORTEST_BEATS))
    for tie in ties:
        _add(note, "tie", type=tie)
    kind, dotted = FIGURES[figure]
    _add(note, "type", kind)
    if dotted:
        _add(note, "dot")
    for tie in ties:
        _add(_add(note, "notations"), "tied", type=tie)
