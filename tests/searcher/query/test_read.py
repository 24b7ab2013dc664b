import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.files.source import Upload
from schemas.errors import InputError, LimitError
from searcher.query.read import read_query

PITCHES = "0\n" + "60.5\n" * 20


@pytest.mark.parametrize(
    "data",
    [
        PITCHES.encode(),
        PITCHES.encode("utf-16"),
        PITCHES.replace("\n", "\r\n").encode("utf-8-sig"),
        PITCHES.replace("\n", " ").encode(),
        PITCHES.replace(".", ",").encode(),
    ],
)
@pytest.mark.parametrize("name", ["hum.pv", "hum.wav"])
def test_a_pitch_file_reads_alike_however_it_was_saved(data, name):
    track = read_query(Upload(name, data))
    assert np.array_equal(track.pitch, [np.nan] + [60.5] * 20, equal_nan=True)
    assert track.hop_s == 0.032


@pytest.mark.parametrize("value", ["la", "440", "-3", "inf"])
def test_a_bad_value_is_named_with_its_line(value):
    with pytest.raises(InputError, match=f"hum.pv: line 22: '{value}' is not a pitch"):
        read_query(Upload("hum.pv", (PITCHES + value).encode()))


def test_the_limit_holds_for_pitch_files():
    with pytest.raises(LimitError):
        read_query(Upload("hum.pv", (PITCHES * 10).encode()), max_s=5)


@given(st.lists(st.floats(1, 127, width=32), min_size=20))
def test_pitches_survive_a_round_trip(pitches):
    track = read_query(Upload("hum.pv", "\n".join(map(repr, pitches)).encode()))
    assert track.pitch.tolist() == pitches


@given(st.binary() | st.text("0123456789.,-e na\n").map(str.encode))
def test_any_bytes_are_read_or_refused(data):
    try:
        assert read_query(Upload("hum.pv", data)).voiced.any()
    except InputError as error:
        assert error.subject == "hum.pv"
