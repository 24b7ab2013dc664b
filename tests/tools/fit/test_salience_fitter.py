"""The salience fitter, on synthesised hums, noise, and one small MIDI file."""

import json
import os
import wave
from pathlib import Path
from types import SimpleNamespace

import mido
import numpy as np
import onnx
import pytest

# The imports further down need what is checked here.
# ruff: noqa: E402
FONTS = sorted(Path("/usr/share/sounds/sf2").glob("*.sf2"), key=lambda path: path.stat().st_size)
if not os.environ.get("CI"):
    for module in ("torch", "symusic", "fluidsynth"):
        pytest.importorskip(module, reason="needs the `fit` extra", exc_type=ImportError)
    if not FONTS:
        pytest.skip("needs a General MIDI sound font", allow_module_level=True)

import torch
from scipy.signal import resample_poly

from indexer import sound
from indexer.vocal import BANDS, EXTRACTORS, HOP, MODEL, RATE, spectral_features
from indexer.vocal.spectrum import in_phase
from schemas.melody import Melody, make_notes
from tools.demo import synthesise_hum
from tools.fit.fitter import Run, make_model
from tools.fit.salience.corpus import karaoke_clips, read_corpus
from tools.fit.salience.export import Probabilities, from_onnx
from tools.fit.salience.fit import Settings
from tools.fit.salience.mixes import Mixer
from tools.fit.salience.network import HarmonicStack, SalienceNetwork, stack_harmonics
from tools.fit.salience.singing import harmonise, replay, sing
from tools.fit.salience.train import accuracy, make_batch, train

TUNE = np.tile([60, 62, 64, 65, 67, 65, 64, 62, 60, 64, 67, 69], 2)
NOTES = make_notes(0.4 * np.arange(len(TUNE)), 0.35, TUNE)


def write_wav(path, *channels):
    path.parent.mkdir(parents=True, exist_ok=True)
    with wave.open(str(path), "wb") as file:
        file.setparams((len(channels), 2, RATE, 0, "NONE", ""))
        file.writeframes((np.transpose(channels) * 10_000).astype("<i2").tobytes())


def write_midi(path):
    """The tune over a bass, a drone and a drum."""
    song = mido.MidiFile()
    for channel, keys in {0: TUNE, 1: [36] * 24, 2: [55] * 24, 9: [38] * 24}.items():
        track = song.add_track()
        for key in keys:
            track.append(mido.Message("note_on", channel=channel, note=int(key), velocity=90))
            track.append(mido.Message("note_off", channel=channel, note=int(key), time=400))
    path.parent.mkdir()
    song.save(path)


def tracked(samples):
    """The pitch every 16 ms."""
    return sound.track_pitch(resample_poly(samples, sound.RATE, RATE).astype(np.float32)).pitch


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    data = tmp_path_factory.mktemp("data")
    voice, noise = (
        synthesise_hum(NOTES, rate=RATE),
        np.random.default_rng(0).normal(0, 0.2, 32 * RATE),
    )
    pitch = np.nan_to_num(tracked(voice))
    labels = pitch[np.arange(1.25, len(pitch), 1.25).astype(int)]
    (data / "mir-1k-stems/PitchLabel").mkdir(parents=True)
    for clip in ("ann_1_01", "ann_2_01", "bob_1_01", "bob_1_02"):
        write_wav(data / f"mir-1k-stems/Wavfile/{clip}.wav", noise[: len(voice)], voice)
        np.savetxt(data / f"mir-1k-stems/PitchLabel/{clip}.pv", labels)
    (data / "mir-1k").mkdir()
    (data / "mir-1k/queries.tsv").write_text("query\tsong\nqueries/bob_1_02.opus\tann_2.opus\n")
    for name in ("ssvd", "makam"):
        write_wav(data / name / "solo.wav", voice)
    write_wav(data / "game-music/noise.wav", noise, noise[::-1])
    write_midi(data / "lakh/song.mid")
    (data / "soundfonts").mkdir()
    (data / "soundfonts/font.sf2").symlink_to(FONTS[0])
    return Run(data, tmp_path_factory.mktemp("scratch"), seed=1)


@pytest.fixture(scope="module")
def corpus(run):
    return read_corpus(run, excerpts=2)


def test_the_recordings_of_the_benchmark_are_left_out(run):
    assert [path.stem for path in karaoke_clips(run, asked=False)] == ["ann_1_01"]


@pytest.mark.parametrize("shift", [-4, 3])
def test_a_voice_has_the_pitch_that_it_is_labelled_with(corpus, shift):
    take, other = corpus.karaoke[0], make_notes(NOTES["onset_s"], 0.35, TUNE[::-1] + shift)
    length = 128 * HOP
    for voice in (
        replay(take, 1, shift, length),
        sing(take, 0, other, length, np.random.default_rng(0)),
    ):
        errors = np.abs(tracked(voice.samples)[:250] - voice.pitch[:500:2])
        assert np.mean(errors < 0.4) > 0.6
        assert np.nanmedian(errors) < 0.15


def test_a_third_above_stays_in_the_key():
    c_major = np.isin(np.arange(12), [0, 2, 4, 5, 7, 9, 11]) * 1.0
    assert harmonise(NOTES[:5], 2, c_major)["pitch"] == pytest.approx(
        [64, 65, 67, 69, 71], abs=0.01
    )


def test_a_cover_sings_its_tune_in_some_octave(corpus):
    mix = Mixer(corpus, 256, np.random.default_rng(0)).cover(NOTES)
    errors = (mix.voices[0] - Melody.from_notes(NOTES).candidates[:256, 0] + 6) % 12 - 6
    assert mix.samples.shape[0] == 256 * HOP
    assert np.mean(np.abs(errors) < 0.7) > 0.6


def test_the_harmonic_stack_has_the_gradient_that_autograd_gives():
    bands = torch.randn(1, 8, 2, len(BANDS), requires_grad=True)
    own, plain = (
        torch.autograd.grad(stack(bands).square().sum(), bands)[0]
        for stack in (HarmonicStack.apply, stack_harmonics)
    )
    assert torch.allclose(own, plain, atol=1e-4)


def test_the_shipped_graph_is_the_network_as_it_trains(corpus):
    samples = Mixer(corpus, 64, np.random.default_rng(0)).cover(NOTES).samples
    features = torch.from_numpy(spectral_features(in_phase(samples)))
    trained = Probabilities(from_onnx(MODEL)).train()(features).detach().numpy()
    assert trained.max() > 0.5
    assert np.abs(EXTRACTORS["voices"].measure(samples) - trained).max() < 0.2


def test_training_learns_one_mix_by_heart(corpus):
    torch.manual_seed(0)
    mix = Mixer(corpus, 48, np.random.default_rng(0)).cover(NOTES)
    mixer = SimpleNamespace(mix=lambda: mix)
    network = train(SalienceNetwork(), mixer, steps=50, mixes=1, rate=0.004)
    assert accuracy(network, make_batch([mix]))["lead"] > 0.9


def test_the_model_records_its_fit(run, tmp_path):
    settings = Settings(excerpts=2, steps=1, mixes=1, frames=16, resume=True)
    path = make_model("tools.fit.salience.fit", run, tmp_path, settings)
    [entry] = onnx.load(path).metadata_props
    record = json.loads(entry.value)
    assert (record["seed"], record["settings"]["steps"], len(record["data"])) == (1, 1, 4)
