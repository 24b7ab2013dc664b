import json

import pytest

from schemas.errors import InputError
from schemas.metre import Metre
from schemas.transcription import Exemplar, Note, Transcription

IN_G = Transcription(
    196.0,
    100.0,
    (Note(0.2, 0.5, 55, "do", 1 / 3), Note(0.8, 0.8, 59, "mi", 1.5, True, 0.5)),
    metre=Metre.SIX_EIGHT,
    upbeat=0.5,
    mode="minor",
    swing=True,
    title="A",
    bars_from=Exemplar("1", "B"),
)


def test_json_comes_back_as_it_went():
    assert Transcription.from_json(json.loads(json.dumps(IN_G.to_json()))) == IN_G


def test_edits_by_hand_are_taken_as_they_were_meant():
    edited = IN_G.to_json() | {"title": "two\nlines\0\ud800"}
    edited["notes"][0]["beats"], edited["notes"][1]["beats"] = 0.67, 0.5
    tune = Transcription.from_json(edited)
    assert (tune.title, tune.notes[0].beats, tune.notes[1].rest_beats) == ("two lines", 2 / 3, 0)


def test_a_nudged_note_is_named_anew():
    edited = IN_G.to_json()
    edited["notes"][1]["pitch"] = 60
    assert Transcription.from_json(edited).notes[1].solfege == "fa"


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("pitch", 128),
        ("pitch", 60.5),
        ("pitch", "60"),
        ("pitch", True),
        ("beats", 0),
        ("beats", 0.3),
        ("rest_beats", -1),
        ("beats", 10**400),
        ("onset_s", float("nan")),
        ("duration_s", None),
    ],
)
def test_a_bad_field_is_named_with_its_note(key, value):
    edited = IN_G.to_json()
    edited["notes"][1][key] = value
    with pytest.raises(InputError, match=f"note 2: {key} must be"):
        Transcription.from_json(edited)


@pytest.mark.parametrize(
    "change",
    [
        {"tonic_hz": 0},
        {"tempo_bpm": None},
        {"notes": []},
        {"notes": 3},
        {"notes": [7]},
        {"metre": "7/3"},
        {"metre": []},
        {"upbeat": 3},
        {"mode": None},
        {"title": 1},
        {"bars_from": "B"},
    ],
)
def test_a_bad_whole_is_refused(change):
    with pytest.raises(InputError):
        Transcription.from_json(IN_G.to_json() | change)
