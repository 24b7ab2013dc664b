import io

import av
import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.files.source import Upload
from indexer.sound.decode import Tags, read_tags, read_voice, stream_audio
from schemas.errors import InputError, LimitError
from tools.demo.synth import wav_bytes

RATE = 48000
TONE = (0.5 * np.sin(2 * np.pi * 440 * np.arange(RATE) / RATE)).astype(np.float32)


def encode(channels, container_format, codec, tags=None):
    buffer = io.BytesIO()
    layout = {1: "mono", 2: "stereo", 6: "5.1"}[len(channels)]
    with av.open(buffer, "w", format=container_format) as container:
        container.metadata.update(tags or {})
        stream = container.add_stream(codec, rate=RATE, layout=layout)
        frame = av.AudioFrame.from_ndarray(np.array(channels), format="fltp", layout=layout)
        frame.sample_rate, frame.pts = RATE, 0
        container.mux([*stream.encode(frame), *stream.encode(None)])
    return buffer.getvalue()


def voice(data, name="hum.wav"):
    return read_voice(Upload(name, data), rate=8000, max_s=5)


def peak_hz(samples):
    return np.abs(np.fft.rfft(samples, 8000)).argmax()


@pytest.mark.parametrize(
    ("container_format", "codec"),
    [
        ("mp3", "libmp3lame"),
        ("mp4", "aac"),
        ("flac", "flac"),
        ("ogg", "libopus"),
        ("webm", "libopus"),
        ("aiff", "pcm_s16be"),
        ("wav", "pcm_u8"),
        ("wav", "pcm_s24le"),
        ("wav", "pcm_f32le"),
    ],
)
def test_formats_are_told_by_content_not_by_name(container_format, codec):
    samples = voice(encode([TONE], container_format, codec), "hum.m3u8")
    assert peak_hz(samples) == 440
    assert len(samples) == pytest.approx(8000, abs=400)


@pytest.mark.parametrize("gains", [(1, 1), (1, -1), (1, 0), (0, 1), (0, 0, 1, 0, 0, 0)])
def test_a_voice_survives_any_spread_over_the_channels(gains):
    samples = voice(encode([np.float32(gain) * TONE for gain in gains], "wav", "pcm_s16le"))
    assert peak_hz(samples) == 440
    assert samples.std() > 0.1


def test_stereo_streams_as_two_channels():
    upload = Upload("song", encode([TONE, 0 * TONE], "flac", "flac"))
    left, right = np.concatenate(list(stream_audio(upload, rate=8000, max_s=5)), axis=1)
    assert (left.max(), right.max()) == pytest.approx((0.5, 0), abs=0.02)


@pytest.mark.parametrize(("container_format", "codec"), [("mp3", "libmp3lame"), ("ogg", "libopus")])
def test_tags(container_format, codec):
    data = encode([TONE], container_format, codec, {"title": "さくら", "artist": "Anon"})
    assert read_tags(Upload("song", data)) == Tags("さくら", "Anon")


def test_a_tag_in_a_legacy_code_page_is_read():
    data = encode([TONE], "wav", "pcm_s16le", {"title": "Fr?re Jacques"})
    data = data.replace(b"Fr?re", "Frère".encode("cp1252"))
    assert read_tags(Upload("song", data)) == Tags("Frère Jacques", None)


def test_a_file_cut_short_gives_what_it_has():
    assert len(voice(wav_bytes(TONE, RATE)[:RATE])) == pytest.approx(4000, abs=50)


def test_a_file_that_changes_its_form_midway_is_read_whole():
    joined = encode([TONE], "adts", "aac") + encode([TONE, TONE], "adts", "aac")
    assert len(voice(joined)) == pytest.approx(16_000, abs=800)


def test_too_long_is_refused():
    with pytest.raises(LimitError, match=r"hum\.wav: longer than the limit of 5 seconds"):
        voice(wav_bytes(np.tile(TONE, 6), RATE))


@pytest.mark.parametrize(
    "playlist",
    [
        "ffconcat version 1.0\nfile tone.wav\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\ntone.wav\n#EXT-X-ENDLIST\n",
    ],
)
def test_a_playlist_opens_no_other_file(tmp_path, monkeypatch, playlist):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tone.wav").write_bytes(wav_bytes(TONE, RATE))
    with pytest.raises(InputError, match="not a sound file"):
        voice(playlist.encode(), "list.m3u8")


@given(st.integers(0, 43), st.binary(min_size=1, max_size=4))
def test_a_damaged_header_is_decoded_or_refused(position, junk):
    data = bytearray(wav_bytes(TONE[:4000], RATE))
    data[position : position + len(junk)] = junk
    try:
        assert np.isfinite(voice(bytes(data))).all()
    except InputError as error:
        assert error.subject == "hum.wav"
