import json

import numpy as np
import pytest
from hypothesis import given, strategies as st

from schemas.errors import InputError
from schemas.melody import PitchTrack, make_notes
from tools.bench.melody.clips import parse_truth, score_track
from tools.demo.synth import synthesise_hum, wav_bytes


def test_scores_of_a_track_with_known_faults():
    """Of four sung frames one is right, one right but unvoiced, one an octave up, one wrong."""
    candidates = np.array([[69, np.nan], [69, np.nan], [81, 69], [65, 60], [60, 50], [60, 50]])
    track = PitchTrack(0.5, candidates, np.array([True, False, True, True, True, False]))
    assert score_track(track, track.times_s, np.array([440.0] * 4 + [0] * 2)) == pytest.approx(
        {
            "raw_pitch": 2 / 4,
            "raw_chroma": 3 / 4,
            "any_candidate": 3 / 4,
            "voicing_recall": 3 / 4,
            "voicing_false_alarm": 1 / 2,
            "overall": 2 / 6,
        }
    )


def test_a_truth_may_use_commas_tabs_or_spaces():
    times_s, freq_hz = parse_truth("# F0\r\n0,0\r\n\r\n0.1\t220\r\n0.2   -110\r\n", "a")
    assert (times_s.tolist(), freq_hz.tolist()) == ([0, 0.1, 0.2], [0, 220, 0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 220\n1 high", "line 2: expected seconds, then Hz"),
        ("0 220\n0 220", "line 2: the times must rise"),
        ("0 0", "no frame has a pitch"),
    ],
)
def test_a_bad_truth_is_explained(text, cause):
    with pytest.raises(InputError, match=f"^a.txt: {cause}$"):
        parse_truth(text, "a.txt")


@given(
    st.lists(st.tuples(*[st.floats() | st.integers(0, 9) | st.text(max_size=2)] * 2), max_size=3)
)
def test_any_text_is_a_usable_truth_or_is_refused(rows):
    try:
        times_s, freq_hz = parse_truth("\n".join(f"{a} {b}" for a, b in rows), "a")
    except InputError:
        return
    assert (np.diff(times_s) > 0).all()
    assert np.isfinite([times_s, freq_hz]).all()


def test_genres_are_reported_and_a_bad_clip_does_not_stop_the_rest(hanauta, tmp_path):
    sound = wav_bytes(synthesise_hum(make_notes([0], 2, 69)))
    for name, content, freq_hz in (("right1", sound, 440), ("wrong1", sound, 300), ("x", b"x", 1)):
        (tmp_path / f"{name}.wav").write_bytes(content)
        lines = (f"{tenths / 10} {freq_hz * (4 < tenths < 20)}\n" for tenths in range(22))
        (tmp_path / f"{name}REF.txt").write_text("".join(lines))

    result = hanauta("bench", "melody", tmp_path)
    assert result.exit_code == 1
    assert "x.wav: not a sound file" in result.stderr
    assert [line.split()[:3] for line in result.stdout.splitlines()[1:4]] == [
        ["right", "1", "1.000"],
        ["wrong", "1", "0.000"],
        ["all", "2", "0.500"],
    ]
    assert (
        "no clip of the genre 'ska'" in hanauta("bench", "melody", tmp_path, "--genre=ska").stderr
    )


def test_a_folder_without_truth_is_refused(hanauta, tmp_path):
    result = hanauta("bench", "melody", tmp_path)
    assert result.exit_code == 1
    assert "no recording here has a NAMEREF.txt or NAME_f0.csv beside it" in result.stderr


def test_our_methods_beat_both_papers_on_real_singing(hanauta, data):
    vocal = (data / "adc2004", "--genre=pop", "--genre=daisy", "--genre=opera", "--json")
    voices, fusion, tsunoo, kosugi = (
        json.loads(hanauta("bench", "melody", *vocal, "--method", method).stdout)["all"]
        for method in ("voices", "fusion", "tsunoo", "kosugi")
    )
    assert fusion["clips"] == 12
    assert voices["raw_pitch"] > 0.88
    assert voices["voicing_recall"] > 0.95
    assert fusion["raw_pitch"] > 0.89 > tsunoo["raw_pitch"] > 0.7
    assert fusion["raw_pitch"] > kosugi["any_candidate"] > kosugi["raw_pitch"] > 0.63
    assert fusion["voicing_recall"] > 0.9
    assert fusion["voicing_false_alarm"] < 0.35
