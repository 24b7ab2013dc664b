"""What is stored of a melody gives it back exactly."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.index.columns import COLUMNS, Contours, encode
from indexer.index.contour import contour_of
from indexer.index.excerpts import unroll
from indexer.index.packing import pack_notes, unpack_notes
from indexer.index.ragged import Ragged
from schemas.melody import NOTE, Kind, Melody, make_notes

steps = st.tuples(st.floats(0.001, 6), st.floats(0.01, 1), st.integers(0, 127))
"""A note's room in seconds, the share of that which it sounds for, and its pitch."""


def contours_of(melody):
    columns = {}
    for name, values in encode(contour_of(melody), melody).items():
        mapped = np.frombuffer(values.astype(COLUMNS[name]).tobytes(), COLUMNS[name])
        columns[name] = Ragged(mapped, np.frombuffer(np.int64([0, len(mapped)]).tobytes(), "i8"))
    return Contours(*(columns[name] for name in Contours._fields[:-1]), columns["lengths"].values)


@given(st.lists(steps, min_size=1, max_size=30), st.integers(-50, 900), st.integers(1, 900))
def test_a_score_unrolls_from_its_notes_to_the_frames_that_they_make(steps, start, frames):
    room_s, share, pitch = np.array(steps).T
    score = Melody.from_notes(make_notes(np.cumsum(room_s) - room_s + 1, share * room_s, pitch))
    stretch = np.array([0]), np.array([start]), np.array([start + frames])
    played, copied = (
        unroll(contours_of(replace(score, kind=kind)), *stretch, 2)
        for kind in (Kind.SCORE, Kind.HUM)
    )
    [held] = copied.stops - copied.starts
    assert np.array_equal(played.cents[..., :held], copied.cents[..., :held])
    assert np.array_equal(played.marks[:, :held], copied.marks[:, :held])


def test_strengths_stay_with_their_candidates_when_a_rest_holds_a_note():
    pitches, strengths = (
        np.float32([[60, 64], [50, 55], [62, 65]]),
        np.float32([[1, 0.5], [0.1, 0], [0.5, 0.25]]),
    )
    melody = Melody(
        Kind.RECORDING,
        pitches,
        np.array([True, False, True]),
        make_notes([0, 0.064], 0.032, [60, 62]),
        strengths,
    )
    found = unroll(contours_of(melody), np.array([0]), np.array([0]), np.array([3]), 2)
    assert found.cents[0, :, :3].tolist() == [[6000, 6000, 6200], [6400, 5000, 6500]]
    assert found.strengths[0, :, :3].tolist() == [[254, 25, 127], [127, 25, 64]]


@given(st.lists(st.binary(min_size=NOTE.itemsize, max_size=NOTE.itemsize)))
def test_packing_keeps_every_bit_of_the_notes(records):
    notes = np.frombuffer(b"".join(records), NOTE)
    assert unpack_notes(pack_notes(notes)).tobytes() == notes.tobytes()


def test_packed_notes_are_small_and_damage_to_them_is_noticed():
    notes = make_notes(np.arange(200) * 0.3, 0.25, 60 + np.arange(200) * 5 % 13)
    assert len(pack_notes(notes)) < notes.nbytes / 5
    with pytest.raises(ValueError, match="damaged"):
        unpack_notes(pack_notes(notes)[:-3])
