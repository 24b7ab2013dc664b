import pytest
from hypothesis import given, settings, strategies as st
from music21 import converter, key, tempo

from schemas.melody import semitones_to_hz
from schemas.transcription import Note, Transcription, solfege_of
from searcher.transcription.export import moved_to_c, to_midi, to_musicxml

IN_D = [(62, 1), (66, 1.5), (69, 0.5), (68, 2.5), (65, 0.75), (73, 0.25), (62, 6)]


def written(tune, tonic=62, silence_s=0.0):
    notes, onset_s = [], 0.0
    for pitch, beats in tune:
        notes.append(Note(onset_s, beats * 0.6 - silence_s, pitch, solfege_of(pitch, tonic), beats))
        onset_s += beats * 0.6
    return Transcription(float(semitones_to_hz(tonic)), 100.0, tuple(notes))


@pytest.fixture(params=[to_midi, to_musicxml], scope="module")
def reread(request):
    """Write a transcription, and read it back with music21."""

    def read(transcription):
        data = request.param(transcription)
        if request.param is to_midi:
            return converter.parseData(data, format="midi", quarterLengthDivisors=(8,))
        return converter.parseData(data.decode(), format="musicxml")

    return read


def tune_of(score):
    return [(note.pitch.midi, note.quarterLength) for note in score.stripTies().flatten().notes]


def test_another_reader_finds_the_notes_the_key_and_the_tempo(reread):
    score = reread(written(IN_D))
    assert tune_of(score) == IN_D
    assert score[key.KeySignature].first().sharps == 2
    assert score[tempo.MetronomeMark].first().number == 100


@settings(max_examples=10)
@given(
    st.lists(st.tuples(st.integers(24, 108), st.integers(1, 72)), min_size=1, max_size=6),
    st.integers(48, 59),
)
def test_any_notes_in_any_key_come_back(reread, notes, tonic):
    tune = [(pitch, eighths / 8) for pitch, eighths in notes]
    assert tune_of(reread(written(tune, tonic))) == tune


def test_a_long_silence_is_written_as_a_rest(reread):
    notes = reread(written([(62, 4), (64, 4)], silence_s=1.3)).flatten().notes
    assert [(note.offset, note.quarterLength) for note in notes] == [(0, 2), (4, 4)]


def test_notes_are_spelled_for_their_key():
    score = converter.parseData(to_musicxml(written(IN_D)).decode())
    names = [note.nameWithOctave for note in score.stripTies().flatten().notes]
    assert names == ["D4", "F#4", "A4", "G#4", "F4", "C#5", "D4"]


def test_moving_to_c_keeps_the_names():
    moved = moved_to_c(written(IN_D))
    assert moved.tonic_pitch == 60
    assert [note.pitch for note in moved.notes] == [pitch - 2 for pitch, _ in IN_D]
    assert [note.solfege for note in moved.notes] == ["do", "mi", "sol", "fi", "me", "ti", "do"]
