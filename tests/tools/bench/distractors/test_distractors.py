import io

import mido
import numpy as np
import pytest
from hypothesis import given, strategies as st

from tools.bench.distractors.cli import midi_bytes
from tools.bench.distractors.composer import compose


def seconds(tune):
    return sum(note.length + note.rest for note in tune.notes) * 15 / tune.bpm


def test_tunes_last_a_minute_move_by_step_and_differ():
    tunes = [compose(str(seed)) for seed in range(300)]
    assert np.mean([seconds(tune) for tune in tunes]) == pytest.approx(60, abs=3)
    intervals = [np.diff([note.pitch for note in tune.notes]) for tune in tunes]
    assert 0.6 < np.mean(np.abs(np.concatenate(intervals)) <= 2) < 0.8
    assert len({tuple(steps[:12]) for steps in intervals}) == len(tunes)


@given(st.text(max_size=8))
def test_an_independent_reader_hears_the_tune(seed):
    tune = compose(seed)
    file = mido.MidiFile(file=io.BytesIO(midi_bytes(tune)))
    assert [m.note for m in file if m.type == "note_on"] == [note.pitch for note in tune.notes]
    assert file.length == pytest.approx(seconds(tune), abs=1)


def test_a_seed_gives_the_same_files_whatever_the_count(hanauta, tmp_path):
    def write(folder, count, seed):
        hanauta("bench", "distractors", tmp_path / folder, "--count", count, "--seed", seed)
        return [path.read_bytes() for path in sorted((tmp_path / folder).rglob("*.mid"))]

    many = write("many", 1001, 7)
    assert len(list((tmp_path / "many" / "001").iterdir())) == 1
    assert write("few", 3, 7) == many[:3]
    assert not set(write("other", 3, 8)) & set(many)
