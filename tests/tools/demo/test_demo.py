import pytest
from hypothesis import given, strategies as st

from indexer import Library
from searcher import Searcher
from tools.demo.library import ensure_demo_library
from tools.demo.tunes import demo_pieces, parse_notes
from tools.terminal.options import default_library

HUMMED = {
    14: "Twinkle, Twinkle, Little Star",
    17: "Old MacDonald Had a Farm",
    20: "Happy Birthday to You",
    30: "London Bridge Is Falling Down",
    36: "Oh! Susanna",
}


def test_the_notation():
    notes = parse_notes("5, | 1:1.5 #4:.5 | 0 b7' | -:2 |", key="D", bpm=60)
    assert notes.tolist() == [(0, 1, 57), (1, 1.5, 62), (2.5, 0.5, 68), (4, 3, 84)]


@pytest.mark.parametrize(("text", "cause"), [("1 8", "'8' is not"), ("1 | 1 1 | 1 |", "bar 3")])
def test_a_slip_in_a_tune_is_caught(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_notes(text)


@given(st.lists(st.tuples(st.integers(1, 7), st.integers(1, 8)), min_size=1))
def test_notes_follow_each_other(written):
    notes = parse_notes(" ".join(f"{degree}:{beats}/4" for degree, beats in written), bpm=15)
    assert notes["duration_s"].tolist() == [beats for _, beats in written]
    assert (notes["onset_s"][1:] == notes["duration_s"].cumsum()[:-1]).all()


def test_the_demo_finds_its_hum_and_leaves_the_own_library_alone(hanauta):
    result = hanauta("demo")
    assert result.exit_code == 0
    assert "synthesised hum: this is Ode to Joy" in result.stdout
    assert not default_library().exists()
    assert len(Library(ensure_demo_library()).songs()) == len(demo_pieces()) >= 30


def test_a_library_with_other_songs_is_not_filled_with_demo_tunes(hanauta, tmp_path):
    Library(tmp_path).add_pieces([("mine", demo_pieces()[0])])
    result = hanauta("demo", "--library", tmp_path)
    assert result.exit_code == 1
    assert "songs of its own" in result.stderr
    assert len(Library(tmp_path).songs()) == 1


def test_real_hums_find_the_tunes_as_written_here(data):
    searcher = Searcher(ensure_demo_library())
    found = [
        searcher.search(path, top=1).matches[0].title == title
        for number, title in HUMMED.items()
        for path in sorted(data.glob(f"mir-qbsh/queries/*/{number:05}.flac"))[::2]
    ]
    assert sum(found) / len(found) >= 0.9
