import numpy as np
import pytest

import searcher.transcription.tapping as tapping
from indexer.sound.notes import segment_notes
from schemas.melody import PitchTrack
from schemas.transcription import Tap
from searcher.transcription.segmentation import segment

PITCHES = [60, 62, 64, 64, 67, 65, 62, 60]
GESTURES = [None, "up", "up", "same", "up", "down", "down", "down"]
ONSETS_S = 0.4 + 0.48 * np.arange(8)
TAPS = [Tap(*tap) for tap in zip(ONSETS_S, GESTURES, strict=True)]


def legato(pitch=None):
    """Nothing in the sound parts the two notes of one pitch."""
    pitch = np.r_[[np.nan] * 25, np.repeat(PITCHES, 30) if pitch is None else pitch]
    return PitchTrack(0.016, pitch[:, None], ~np.isnan(pitch), np.zeros(len(pitch)))


def tapped_notes(track, taps):
    sung, note_taps = tapping.tapped_notes(segment(track), taps)
    return sung.notes, note_taps


def moved(note, by_s):
    return [*TAPS[:note], Tap(ONSETS_S[note] + by_s, GESTURES[note]), *TAPS[note + 1 :]]


@pytest.mark.parametrize(
    "taps",
    [
        pytest.param(TAPS, id="exact"),
        pytest.param(moved(4, -0.15), id="early"),
        pytest.param(moved(4, 0.2), id="late"),
        pytest.param([*TAPS, Tap(ONSETS_S[1] + 0.08, "same")], id="doubled"),
        pytest.param([*TAPS, Tap(ONSETS_S[3] + 0.08, "up")], id="doubled on a repeat"),
        pytest.param([Tap(tap.time_s + 0.18, tap.gesture) for tap in TAPS], id="all lagging"),
        pytest.param([*TAPS, Tap(30, "up")], id="after the end"),
    ],
)
def test_taps_find_their_notes(taps):
    notes, note_taps = tapped_notes(legato(), taps)
    assert notes["pitch"].tolist() == PITCHES
    assert notes["onset_s"] == pytest.approx(ONSETS_S, abs=0.017)
    assert [tap.gesture for tap in note_taps] == GESTURES


def test_a_clear_note_needs_no_tap():
    notes, note_taps = tapped_notes(legato(), TAPS[:5] + TAPS[6:])
    assert notes["pitch"].tolist() == PITCHES
    assert [tap is None for tap in note_taps] == [note == 5 for note in range(8)]


def test_a_waver_between_two_taps_is_no_note():
    pitch = np.repeat(PITCHES, 30).astype(float)
    pitch[142:150] += 1
    assert 68 in segment_notes(legato(pitch))["pitch"]
    assert tapped_notes(legato(pitch), TAPS)[0]["pitch"].tolist() == PITCHES
