import pytest

from indexer.files import Upload
from schemas.errors import InputError
from searcher import transcribe
from tools.demo.synth import synthesise_hum, wav_bytes
from tools.demo.tunes import demo_pieces

TUNES = {piece.title: piece.melodies[0].notes for piece in demo_pieces()}


def hum(title):
    return Upload("hum", wav_bytes(synthesise_hum(TUNES[title][:25], transpose=-6.3, detune=0.15)))


@pytest.mark.parametrize(
    ("title", "metres", "upbeat"),
    [
        ("Happy Birthday to You", ["3/4"], 1),
        ("God Save the King", ["3/4"], 0),
        ("Amazing Grace", ["3/4"], 1),
        ("Row, Row, Row Your Boat", ["6/8"], 0),
        ("Twinkle, Twinkle, Little Star", ["2/4", "4/4"], 0),
        ("Auld Lang Syne", ["4/4"], 1),
    ],
)
def test_the_metre_and_the_upbeat_of_known_tunes(title, metres, upbeat):
    written = transcribe(hum(title))
    assert written.metre in metres
    assert written.upbeat == upbeat


def test_what_is_given_is_kept():
    written = transcribe(hum("Happy Birthday to You"), metre="6/8", upbeat=0.5, tempo=40)
    assert (written.metre, written.upbeat, written.tempo_bpm) == ("6/8", 0.5, 60)


@pytest.mark.parametrize(
    "given",
    [{"metre": "7/3"}, {"upbeat": 0.3}, {"upbeat": 3, "metre": "3/4"}, {"tempo": float("nan")}],
)
def test_what_cannot_be_is_refused_before_the_hum_is_read(given):
    with pytest.raises(InputError, match=f"^{next(iter(given))}: must be"):
        transcribe("no such file", **given)
