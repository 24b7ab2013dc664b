import contextlib

import pytest
from hypothesis import given, strategies as st

from indexer.files.source import Upload
from schemas.errors import InputError, LimitError
from schemas.transcription import MAX_NOTES, Tap
from searcher.query.taps import read_taps

CLEAN = "0.5\t-\n1.25\tup\n2\tsame\n2.75\tdown\n"
TAPS = [Tap(0.5), Tap(1.25, "up"), Tap(2, "same"), Tap(2.75, "down")]


def read(text, encoding="utf-8"):
    return read_taps(Upload("taps.txt", text.encode(encoding)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_any_encoding_reads_alike(encoding):
    assert read("Durée\tGeste\n" + CLEAN, encoding) == TAPS


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\t", ","),
        CLEAN.replace("\t", "   "),
        CLEAN.replace(".", ","),
        CLEAN.replace(".", ",").replace("\t", ";"),
        CLEAN.replace(".", ",").replace("\t", ","),
        CLEAN.upper(),
        CLEAN.replace("\n", "\tchecked\n"),
        "My hum, take 2\n\nseconds,gesture\n" + CLEAN.replace("\n", "\n,\n\n"),
        '"0,5",""\n"1,25","Up"\n"2","Same"\n"2,75","Down"',
        "# by hand\n.5\n2.75 down # out of order\n1.25e0 up\n2. same\n",
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(text):
    assert read(text) == TAPS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.5\n1.0\tsideways\n", "line 2: 'sideways' is not a gesture"),
        ("0.5\n\nsoon\tup\n", "line 3: 'soon' is not a time"),
        ("O.5\n1.0\n", "line 1: 'o.5' is not a time"),
        ("soon up\n1.0\n", "line 1: 'soon' is not a time"),
        ("time\tgesture\n#N/A\t-\n1\n", "line 2: '#n/a' is not a time"),
        ("gesture\ttime\nup\t1\n", "line 2: 'up' is not a time"),
        ("0:01.5 up\n", "line 1: '0:01.5' is not a time"),
        ("0.5\nnan\n", "line 2: 'nan' is not a time"),
        ("-1\n", "line 1: '-1' is not a time from 0 to 600"),
        ("500\n1250\n", "line 2: '1250' is not a time from 0 to 600"),
        ("0.5 1.0 1.5\n", "line 1: '1.0' is not a gesture"),
        ("seconds\tgesture\n", "no taps"),
        ("RIFF\0\0\0\0WAVEfmt \0\0\0\0", "not text"),
    ],
)
def test_a_fault_is_named_with_its_line(text, cause):
    with pytest.raises(InputError, match=f"^taps.txt: .*{cause}"):
        read(text)


def test_too_many_taps_are_refused():
    with pytest.raises(LimitError):
        read("1\n" * (MAX_NOTES + 1))


@given(st.binary() | st.text('0123456789.,;-e \t\n"#updown').map(str.encode))
def test_any_bytes_give_ordered_taps_or_a_message(data):
    with contextlib.suppress(InputError):
        times_s = [tap.time_s for tap in read_taps(Upload("taps", data))]
        assert times_s == sorted(times_s)
        assert 0 <= times_s[0] <= times_s[-1] <= 600
