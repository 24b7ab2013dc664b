import io
import os
from contextlib import redirect_stdout
from unittest import mock

from hypothesis import given, strategies as st
from wcwidth import width

from tools.terminal.layout import print_table, print_text

HEADER = ("id", "title", ">length", "source")
ROWS = [
    ("d786b0674c0f", "上を向いて歩こう（スキヤキ）", "3:09", "/music/坂本九/sukiyaki.flac"),
    ("b813e549aa43", "Cafe\u0301 ｶﾌｪ", "12:00", None),
]


def printed(columns, function, *args):
    environment = {} if columns is None else {"COLUMNS": str(columns)}
    with mock.patch.dict(os.environ, environment), redirect_stdout(io.StringIO()) as output:
        function(*args)
    return output.getvalue().splitlines()


def test_into_a_pipe_all_is_shown_and_lined_up():
    assert printed(None, print_table, HEADER, ROWS) == [
        "id            title                         length  source",
        "d786b0674c0f  上を向いて歩こう（スキヤキ）    3:09  /music/坂本九/sukiyaki.flac",
        "b813e549aa43  Cafe\u0301 ｶﾌｪ                       12:00",
    ]


def test_a_title_loses_its_end_and_a_path_its_start():
    assert printed(56, print_table, HEADER, ROWS) == [
        "id            title             length  source",
        "d786b0674c0f  上を向いて歩こ…     3:09  …/sukiyaki.flac",
        "b813e549aa43  Cafe\u0301 ｶﾌｪ           12:00",
    ]


def test_a_column_is_left_out_before_an_id_is_cut():
    assert printed(35, print_table, HEADER, ROWS)[1::2] == [
        "d786b0674c0f  上を向いて歩…    3:09",
        "(no room for: source)",
    ]


def test_a_title_cannot_steer_the_terminal():
    assert printed(None, print_table, ["title"], [["a\x1b[2Jb\n\u202ec"]])[1] == "a [2Jb  c"


TEXTS = st.text(st.sampled_from("ab /.水たｶ\u0301\n\x1b😀"), max_size=50)


@given(st.integers(10, 90), st.lists(st.tuples(TEXTS, TEXTS, st.integers(0, 999), TEXTS)), TEXTS)
def test_no_line_is_wider_than_the_terminal(columns, rows, text):
    lines = printed(columns, print_table, HEADER, rows) + printed(columns, print_text, text)
    assert max(map(width, lines)) <= columns
