"""Contours, and the shingles and windows that are cut from them."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.compute import load_weights
from indexer.index import embedding
from indexer.index.columns import encode
from indexer.index.contour import MAX_REST_FRAMES, contour_of
from indexer.index.legacy import embed_plainly
from indexer.index.shingles import RHYTHMS, TONE_BITS, postings_of
from indexer.index.windows import LONG, SHORT, anchors, song_windows
from schemas.melody import FRAME_S, Melody, make_notes

NO_NOTES = make_notes([], [], [])
embed = partial(embedding.embed, load_weights(embedding.WEIGHTS))
tunes = st.lists(st.integers(50, 80), min_size=8, max_size=30)


def contour(pitches, frames=10):
    note_s = frames * FRAME_S
    notes = make_notes(np.arange(len(pitches)) * note_s, note_s, pitches)
    return contour_of(Melody.from_notes(notes))


def test_a_rest_holds_the_note_before_it_and_is_cut_short():
    notes = make_notes(np.array([50, 260]) * FRAME_S, 10 * FRAME_S, [60, 64])
    found = contour_of(Melody.from_notes(notes))
    held = 10 + MAX_REST_FRAMES
    assert found.candidates[:, 0].tolist() == [60] * held + [64] * 10
    assert found.resting.sum() == MAX_REST_FRAMES
    assert found.frames[found.onsets].tolist() == [50, 260]


def postings(pitches):
    return postings_of(encode(contour(pitches), Melody.from_notes(NO_NOTES))["tones"], 100)


def test_a_melody_without_notes_has_nothing_to_index():
    assert (len(postings([])), len(song_windows(contour([]))[0])) == (0, 0)


def test_a_shingle_codes_its_steps_and_merges_repeats():
    first, second = postings([60, 62, 62, 64, 59, 59, 60, 72])
    even_rhythm = 3
    start = (((2 * 12 + 2) * 12 + 7) * 12 + 1) * RHYTHMS + even_rhythm
    assert divmod(first, 2**TONE_BITS) == (start * 12**3, 100)
    assert second % 2**TONE_BITS == 101


@given(tunes, st.integers(-12, 12))
def test_shingles_are_the_same_in_every_key(pitches, shift):
    assert postings(np.add(pitches, shift)).tolist() == postings(pitches).tolist()


def test_windows_of_a_song_start_after_its_longest_notes():
    frames = np.array([10, 10, 40, 10, 5, 30, 10, 10])
    onsets = np.cumsum(frames) - frames
    notes = make_notes(onsets * FRAME_S, frames * FRAME_S, 60 + np.arange(8))
    assert anchors(contour_of(Melody.from_notes(notes)), 25).tolist() == [0, 60, 105]


@pytest.mark.parametrize("place", [embed, embed_plainly])
@given(tunes, st.floats(-12, 12))
def test_windows_are_the_same_in_every_key_and_tempo(place, pitches, shift):
    song, slow = contour(pitches), contour(np.add(pitches, shift), frames=20)
    spans, starts = song_windows(song)
    expected = place(song, spans, starts, np.ones(len(spans)), recorded=False)
    moved = place(slow, spans, 2 * starts, np.full(len(spans), 0.5), recorded=False)
    assert moved == pytest.approx(expected, abs=1e-3)


def test_a_hum_lands_nearest_to_its_passage_though_that_slips_octaves():
    random = np.random.default_rng(0)
    tunes = 60 + random.integers(0, 10, (200, 10))
    window = np.array([SHORT]), np.array([0])
    slipped = tunes + 12 * np.isin(np.arange(10), [2, 6])
    songs = np.concatenate([embed(contour(tune), *window, recorded=True) for tune in slipped])
    sung = tunes + random.normal(-5, 0.3, tunes.shape)
    hums = np.array([embed(contour(tune), *window, np.ones(1), recorded=True) for tune in sung])
    nearest = np.square(hums - songs).sum(axis=2).argmin(axis=1)
    assert np.mean(nearest == np.arange(200)) > 0.8


@pytest.mark.parametrize(("notes", "spans"), [(2, {SHORT}), (40, {SHORT, LONG})])
def test_long_windows_need_a_long_song(notes, spans):
    assert set(song_windows(contour([60] * notes))[0]) == spans
