"""Whole extractions, of a synthesised singer over a synthesised organ."""

import av
import numpy as np
import pytest

from indexer.vocal import extract
from indexer.vocal.extract import EXTRACTORS, extract_track, read_recording
from indexer.vocal.methods import METHODS
from schemas.errors import InputError
from schemas.melody import MAX_CANDIDATES, Kind, make_notes, semitones_to_hz
from tools.demo.synth import MARGIN_S, synthesise_hum

RATE = 16000
TUNE = np.array([62, 64, 66, 67, 69, 66, 64, 62])
NOTE_S = 0.5
INTRO_S = 2.0
MIDDLES_S = INTRO_S + MARGIN_S + NOTE_S * (np.arange(len(TUNE)) + 0.5)


def song(*, organ=0.05):
    notes = make_notes(NOTE_S * np.arange(len(TUNE)), NOTE_S, TUNE)
    voice = np.pad(synthesise_hum(notes, rate=RATE, vibrato=0.3), (round(INTRO_S * RATE), 0))
    phase = 2 * np.pi * np.arange(len(voice))[:, None] / RATE * semitones_to_hz([50, 57, 72])
    return voice + organ * sum(np.sin(n * phase).sum(axis=1) / n**2 for n in (1, 2, 3))


def write(path, *channels, codec="pcm_f32le", tags=None, video=False):
    layout = "mono" if len(channels) == 1 else "stereo"
    with av.open(path, "w") as container:
        container.metadata.update(tags or {})
        if video:
            pictures = container.add_stream("mpeg4", rate=1, width=16, height=16)
        sound = container.add_stream(codec, rate=RATE, layout=layout)
        if video:
            black = av.VideoFrame.from_ndarray(np.zeros((16, 16, 3), np.uint8))
            container.mux([*pictures.encode(black), *pictures.encode(None)])
        frame = av.AudioFrame.from_ndarray(np.float32(channels), "fltp", layout)
        frame.sample_rate, frame.pts = RATE, 0
        container.mux([*sound.encode(frame), *sound.encode(None)])
    return path


def sung(track):
    return np.rint(track.pitch[np.rint(MIDDLES_S / track.hop_s).astype(int)]).tolist()


def test_every_method_has_an_extractor():
    assert tuple(EXTRACTORS) == METHODS


@pytest.mark.parametrize("method", METHODS)
def test_each_method_finds_a_loud_singer(tmp_path, method):
    mix = song(organ=0.02)
    track = extract_track(write(tmp_path / "a.wav", mix, 0.8 * mix), method=method)
    assert sung(track) == TUNE.tolist()
    assert len(track.voiced) * track.hop_s == pytest.approx(len(mix) / RATE, abs=track.hop_s)
    assert track.candidates.shape[1] <= MAX_CANDIDATES


@pytest.mark.parametrize("method", ["voices", "fusion"])
def test_a_singer_is_found_under_a_louder_organ(tmp_path, method):
    path = write(tmp_path / "a.wav", song(organ=0.2) / 2)
    assert sung(extract_track(path, method=method)) == TUNE.tolist()


def test_fusion_leaves_out_an_introduction(tmp_path):
    track = extract_track(write(tmp_path / "a.wav", song()), method="fusion")
    assert sung(track) == TUNE.tolist()
    assert track.voiced[track.times_s < INTRO_S - 0.2].mean() < 0.1


@pytest.mark.parametrize("gains", [(1e-3,), (1, -1), (1, 0), (0, 1)], ids=str)
@pytest.mark.parametrize("method", ["voices", "fusion"])
def test_level_and_wiring_do_not_change_the_tune(tmp_path, gains, method):
    path = write(tmp_path / "a.wav", *(gain * song() for gain in gains))
    assert sung(extract_track(path, method=method)) == TUNE.tolist()


@pytest.mark.parametrize("order", [1, -1], ids=["right", "left"])
@pytest.mark.parametrize("method", ["voices", "fusion"])
def test_a_singer_on_one_side_of_a_multiplex_karaoke_is_followed(tmp_path, order, method):
    mix = song(organ=0.2)
    channels = (mix - song(organ=0), mix)[::order]
    path = write(tmp_path / "a.wav", *np.divide(channels, 2))
    assert sung(extract_track(path, method=method)) == TUNE.tolist()


@pytest.mark.parametrize("method", ["voices", "fusion", "tsunoo", "kosugi"])
def test_the_joins_between_blocks_do_not_show(tmp_path, monkeypatch, method):
    path = write(tmp_path / "a.wav", song(organ=0.02))
    whole = extract_track(path, method=method)
    monkeypatch.setattr(extract, "SOUND_BLOCK_S", 1.3)
    monkeypatch.setattr(extract, "SALIENCE_BLOCK_S", 2.0)
    monkeypatch.setattr(extract, "SALIENCE_MARGIN_S", 3.0)
    parts = extract_track(path, method=method)
    same = np.abs(parts.candidates[:, 0] - whole.candidates[:, 0]) < 0.2
    assert same[whole.voiced].mean() > 0.97


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["voices", "fusion", "tsunoo", "kosugi"])
@pytest.mark.parametrize("samples", [100, 2 * RATE])
def test_silence_of_any_length_is_unvoiced(tmp_path, method, samples):
    path = write(tmp_path / "a.wav", np.zeros(samples), np.zeros(samples))
    assert not extract_track(path, method=method).voiced.any()


@pytest.mark.parametrize("method", ["voices", "fusion"])
def test_noise_is_unvoiced(tmp_path, method):
    noise = np.random.default_rng(0).normal(0, 0.1, 4 * RATE)
    assert not extract_track(write(tmp_path / "a.wav", noise), method=method).voiced.any()


@pytest.mark.parametrize(
    ("name", "codec"),
    [
        ("a.mp3", "mp3"),
        ("a.m4a", "aac"),
        ("a.flac", "flac"),
        ("a.opus", "libopus"),
        ("a.ogg", "flac"),
        ("a.aiff", "pcm_s16be"),
        ("a.mp4", "aac"),
    ],
)
def test_a_recording_in_any_format_becomes_a_piece(tmp_path, name, codec):
    tags = {"title": "Été"}
    path = write(tmp_path / name, song(), codec=codec, tags=tags, video=name.endswith("mp4"))
    piece = read_recording(path)
    (melody,) = piece.melodies
    assert (piece.title, piece.audio, melody.kind) == ("Été", str(path), Kind.RECORDING)
    assert sung(melody.track) == TUNE.tolist()


def test_a_piece_is_named_by_its_tags_or_else_its_file(tmp_path):
    plain = read_recording(write(tmp_path / "My song.wav", song()[:RATE]))
    assert (plain.title, plain.artist) == ("My song", None)
    tagged = write(tmp_path / "a.flac", song()[:RATE], codec="flac", tags={"artist": "Ann"})
    assert read_recording(tagged).artist == "Ann"


def test_an_unknown_method_is_named(tmp_path):
    with pytest.raises(InputError, match="melodia: not a method; choose from voices, fusion, "):
        extract_track(tmp_path / "a.wav", method="melodia")
