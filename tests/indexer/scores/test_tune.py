import numpy as np
from hypothesis import given, strategies as st

from indexer.scores.lines import top_line
from indexer.scores.midi import read_midi
from indexer.scores.score import Part, Score
from indexer.scores.tune import find_tunes
from schemas.melody import make_notes
from tools.demo.tunes import demo_pieces

TUNES = {piece.title: piece.melodies[0].notes for piece in demo_pieces()}
TUNE = TUNES["Ode to Joy"]


def notes(*rows):
    return make_notes(*np.transpose(rows))


def pattern(chords, every_s):
    onsets_s = np.arange(0, TUNE["onset_s"][-1], every_s)
    return notes(
        *((t, every_s, key) for n, t in enumerate(onsets_s) for key in chords[n % len(chords)])
    )


def moved(line, semitones):
    return make_notes(line["onset_s"], line["duration_s"], line["pitch"] + semitones)


def tunes_among(*parts):
    return [line["pitch"].tolist() for line in find_tunes(Score([Part(part) for part in parts]))]


BAND = [
    pattern([[38], [45], [43], [45]], 0.5),  # bass
    pattern([[74], [78], [81], [86], [81], [78]], 0.125),  # arpeggio, above the tune
    pattern([[62, 66, 69]] * 4 + [[61, 64, 69]] * 4, 0.25),  # strumming
    pattern([[81], [79], [78], [76]], 4),  # pad
    moved(TUNES["Für Elise"][:6], 0),  # a fill
]


@given(st.permutations([*BAND, TUNE]))
def test_the_tune_alone_is_taken_from_a_band_in_any_order(parts):
    assert tunes_among(*parts) == [TUNE["pitch"].tolist()]


def test_a_tune_played_in_octaves_or_doubled_is_one_line():
    in_octaves = np.concatenate([TUNE, moved(TUNE, -12)])
    assert tunes_among(*BAND, in_octaves, moved(TUNE, -12)) == [TUNE["pitch"].tolist()]


def test_two_likely_tunes_are_both_kept():
    other = TUNES["Minuet in G"]
    found = tunes_among(*BAND, TUNE, other)
    assert sorted(found) == sorted([TUNE["pitch"].tolist(), other["pitch"].tolist()])


def test_a_name_decides_between_equals():
    parts = [Part(TUNE, "Flute"), Part(moved(TUNE, -3), "Lead Vocal")]
    assert find_tunes(Score(parts))[0]["pitch"][0] == TUNE["pitch"][0] - 3


def test_a_part_that_sings_some_of_the_words_alone_is_kept_however_short():
    turn = 4 * len(TUNE) // 5
    parts = [Part(notes) for notes in (*BAND, TUNE[turn:], TUNE[:turn])]
    found = find_tunes(Score(parts, syllables_s=TUNE["onset_s"].tolist()))
    assert np.concatenate(found)["pitch"].tolist() == TUNE["pitch"].tolist()


def test_a_piano_part_loses_chord_notes_inner_notes_and_fills():
    right = [(0, 1, 72), (0.01, 1, 67), (1, 0.4, 74), (2, 1, 76)]
    left = [(0, 0.5, 48), (0.5, 0.5, 64), (1, 0.5, 43), (1.5, 0.5, 55)]
    assert top_line(notes(*right, *left))["pitch"].tolist() == [72, 74, 76]


def test_one_voice_keeps_its_leaps_however_they_overlap():
    line = top_line(notes((0, 0.9, 72), (0.5, 0.9, 60), (1, 0.5, 72)))
    assert line.tolist() == [(0, 0.5, 72), (0.5, 0.5, 60), (1, 0.5, 72)]


@given(st.lists(st.tuples(st.floats(0, 5), st.floats(0.01, 3), st.integers(0, 127)), min_size=1))
def test_a_top_line_is_one_voice_with_the_highest_note(rows):
    line = top_line(notes(*rows))
    assert line["pitch"].max() == max(key for *_, key in rows)
    assert np.all(np.diff(line["onset_s"]) >= line["duration_s"][:-1])


def test_the_melody_of_real_arrangements_is_found_without_names(data):
    first = kept = 0
    paths = sorted(data.glob("pop909/*.mid"))[::3]
    for path in paths:
        parts = read_midi(path.read_bytes(), path.name).parts
        melody = next(top_line(p.notes)["pitch"].tolist() for p in parts if p.name == "MELODY")
        found = tunes_among(*(part.notes for part in reversed(parts)))
        first, kept = first + (found[0] == melody), kept + (melody in found)
    assert first / len(paths) >= 0.85
    assert kept / len(paths) >= 0.97
