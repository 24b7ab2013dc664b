import numpy as np

from schemas.melody import FRAME_S, Melody, make_notes
from searcher.params import DEFAULT, LegatoParams
from searcher.query.hum import Hum
from searcher.shortlist.legato import in_syllables


def hum_of(frames, pitches):
    lengths_s = np.multiply(frames, FRAME_S)
    notes = make_notes(np.cumsum(lengths_s) - lengths_s, lengths_s, pitches)
    return Hum.from_track(Melody.from_notes(notes).track, DEFAULT.query)


def test_held_notes_are_cut_into_syllables_on_the_same_line():
    hum = hum_of([48, 10, 36, 10], [60, 62, 55, 57])
    parted = in_syllables(hum, LegatoParams()).contour
    assert np.diff(parted.note_pitch).tolist() == [0, 0, 0, 2, -7, 0, 0, 2]
    assert np.abs(parted.onsets - [0, 12, 24, 36, 48, 58, 70, 82, 94]).max() <= 1
    assert np.array_equal(parted.line, hum.contour.line)


def test_one_long_note_among_short_ones_is_left_whole():
    assert (
        in_syllables(hum_of([10] * 12 + [40], 60 + np.arange(13) * 3 % 7), LegatoParams()) is None
    )
