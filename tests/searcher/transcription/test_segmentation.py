import numpy as np
import pytest

from indexer.sound import track_pitch
from schemas.melody import PitchTrack, make_notes
from searcher.transcription.network import run
from searcher.transcription.segmentation import HOP_S, segment
from tools.demo.synth import MARGIN_S, synthesise_hum

SUNG = [55.0, 57.2, 57.2, 58.9, 62.3, 59.8, 56.7, 55.1]


def test_a_loose_voice_is_split_at_its_notes_and_its_repeats():
    track = track_pitch(synthesise_hum(make_notes(0.4 * np.arange(8), 0.4, SUNG), vibrato=0.4))
    notes = segment(track).notes_above(0.5).notes
    assert notes["onset_s"] == pytest.approx(MARGIN_S + 0.4 * np.arange(8), abs=0.04)
    assert notes["pitch"] == pytest.approx(SUNG, abs=0.3)


def test_a_scoop_and_a_fall_belong_to_their_note():
    shape = np.r_[[np.nan] * 8, np.linspace(-2.5, 0, 9), [0] * 22, np.linspace(0, -2, 5)]
    random = np.random.default_rng(0)
    pitch = np.add.outer(SUNG, shape).ravel() + random.normal(0, 0.05, 8 * len(shape))
    loudness_db = np.where(np.isnan(pitch), -35, random.normal(-3, 0.3, len(pitch)))
    notes = (
        segment(PitchTrack(HOP_S, pitch[:, None], ~np.isnan(pitch), loudness_db))
        .notes_above(0.5)
        .notes
    )
    assert notes["pitch"] == pytest.approx(SUNG, abs=0.35)


def test_each_layer_of_a_network_reaches_twice_as_far():
    one, shift = np.ones((1, 1)), np.array([1, 0, 0.0]).reshape(3, 1, 1)
    weights = {"entry": one, "exit": one, "layers": np.array([shift, 2 * shift[::-1]])}
    weights |= {"entry_bias": 0, "exit_bias": 0, "biases": np.zeros((2, 1))}
    assert run(weights, np.eye(6)[:, 3:4]).ravel().tolist() == [0, 2, 2, 1, 1, 0]
