import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer import Library
from indexer.sound.f0 import HOP_S, parse_f0
from schemas.errors import InputError, LimitError
from schemas.melody import semitones_to_hz
from searcher import Searcher


def parse(text):
    return parse_f0(text.encode(), "line.f0", max_s=60)


def at(values, time_s):
    return values[round(time_s / HOP_S)]


def lines(hop_s, form="{:.4f}\t{:.2f}"):
    """A second each of A4, of an unvoiced A3, and of nothing."""
    times_s = np.arange(0, 3, hop_s)
    return "\n".join(form.format(time_s, (440, -220, 0)[int(time_s)]) for time_s in times_s)


@pytest.mark.parametrize(
    "text",
    [
        lines(0.0029),
        lines(0.1),
        lines(0.01, "{:.3f},{:.1f}"),
        lines(0.01, "{:.3f}, {:.1f}"),
        lines(0.01, "  {:e}   {:e}\r"),
        lines(0.01).replace(".", ","),
        "\ufefftime,frequency,confidence\n" + lines(0.01, "{:.3f},{:.1f},0.9"),
        "# an extractor\n" + lines(0.01).replace("\t0.00", "\tnan") + "\n\n",
    ],
    ids=["fine", "coarse", "csv", "spaced csv", "exponents", "decimal commas", "header", "nan"],
)
def test_every_spelling_gives_the_same_track(text):
    track = parse(text)
    assert [at(track.voiced, time_s) for time_s in (0.5, 1.5, 2.5)] == [True, False, False]
    guesses = [at(track.candidates[:, 0], time_s) for time_s in (0.5, 1.5, 2.5)]
    np.testing.assert_allclose(guesses, [69, 57, np.nan], atol=0.01)


def test_lines_that_are_left_out_are_rests():
    track = parse("\n".join(f"{step / 100} 440" for step in [*range(100, 200), *range(300, 400)]))
    assert [at(track.voiced, second + 0.5) for second in range(4)] == [False, True, False, True]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 440\n0.1 loud", "line 2: expected seconds and Hz"),
        ("440\n441", "line 1: expected seconds and Hz"),
        ("1 440\n0.5 440", "line 2: the times must"),
        ("only words", "no lines of seconds and Hz"),
    ],
)
def test_a_bad_line_is_named(text, cause):
    with pytest.raises(InputError, match=f"line.f0: .*{cause}"):
        parse(text)


def test_a_late_time_is_refused_before_any_frame_is_made():
    with pytest.raises(LimitError):
        parse("0 440\n1e15 440")


@given(st.text("0123456789.,-e naif;\t\n#"))
def test_any_text_gives_a_track_or_a_clear_error(text):
    try:
        track = parse(text)
    except InputError:
        return
    assert np.isfinite(track.pitch[track.voiced]).all()


def test_a_pitch_track_is_a_song_and_a_query(tmp_path):
    def write(name, pitches, note_s):
        hz = np.repeat(semitones_to_hz(pitches), round(note_s * 100))
        np.savetxt(tmp_path / name, np.column_stack([np.arange(len(hz)) / 100, hz]))
        return tmp_path / name

    tunes = np.random.default_rng(0).integers(57, 69, (2, 40))
    library = Library(tmp_path / "library")
    library.add([write("first.f0", tunes[0], 0.4), write("second.f0", tunes[1], 0.4)])
    best = Searcher(library).search(write("hum.f0", tunes[1, 10:30] - 5, 0.36)).matches[0]
    assert (best.title, round(best.start_s), round(best.transpose)) == ("second", 4, -5)
