import pytest
from hypothesis import given, strategies as st

from schemas.errors import InputError
from searcher.notation.keys import in_key, moved_to_c, moved_to_easy_key, moved_to_key, parse_key
from searcher.notation.spelling import key_name, spell_tune
from tests.searcher.notation.tunes import written


def tune_of(pitches, tonic, **fields):
    return written([(pitch, 1) for pitch in pitches], tonic, **fields)


@pytest.mark.parametrize(
    ("pitches", "tonic", "mode", "names"),
    [
        ([60, 61, 62, 63, 63, 64], 60, "major", "C4 C#4 D4 D#4 D#4 E4"),
        ([69, 68, 67, 66, 65, 63, 62], 60, "major", "A4 Ab4 G4 F#4 F4 Eb4 D4"),
        ([69, 68, 67, 68, 64], 60, "minor", "A4 G#4 G4 G#4 E4"),
        ([67, 68], 59, "minor", "F##4 G#4"),
        ([66, 71, 69, 68], 66, "major", "Gb4 Cb5 A4 Ab4"),
    ],
)
def test_accidentals_follow_the_key_and_the_line(pitches, tonic, mode, names):
    assert " ".join(map(str, spell_tune(tune_of(pitches, tonic, mode=mode)))) == names


def test_moving_to_c_keeps_the_names_and_the_bars():
    moved = moved_to_c(tune_of([62, 66, 68], 62, metre="3/4", upbeat=1))
    assert [(note.pitch, note.solfege) for note in moved.notes] == [
        (60, "do"),
        (64, "mi"),
        (66, "fi"),
    ]
    assert (moved.tonic_pitch, moved.metre, moved.upbeat) == (60, "3/4", 1)


@pytest.mark.parametrize(("tonic", "easy"), [(59, 60), (56, 55), (51, 53), (55, 55), (62, 60)])
def test_the_nearest_easy_key(tonic, easy):
    assert moved_to_easy_key(tune_of([tonic], tonic)).notes[0].pitch == easy


def test_a_minor_tune_moves_to_a_keynote_and_stays_minor():
    moved = moved_to_key(tune_of([57], 60, mode="minor"), "G")
    assert (key_name(moved), moved.notes[0].pitch) == ("Gm", 55)


def test_setting_the_key_renames_the_notes_and_moves_none():
    renamed = in_key(tune_of([64, 67], 60), "E minor")
    assert [(note.pitch, note.solfege) for note in renamed.notes] == [(64, "la"), (67, "do")]
    assert key_name(renamed) == "Em"


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("bb", (10, "major")),
        ("F#m", (6, "minor")),
        ("E flat minor", (3, "minor")),
        ("CM", (0, "major")),
    ],
)
def test_keys_as_people_type_them(text, key):
    assert parse_key(text) == key


@given(st.text("AaHb#m inor♭", max_size=8))
def test_any_text_is_a_key_or_is_refused(text):
    try:
        assert parse_key(text)[0] in range(12)
    except InputError as error:
        assert "is not a key" in str(error)
