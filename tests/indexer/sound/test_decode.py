import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.files.source import Upload
from indexer.sound.decode import read_voice, stream_audio
from schemas.errors import InputError, LimitError
from tests.indexer.sound.media import RATE, TONE, dsf, encode, frame, id3, tone, tracks
from tools.demo.synth import wav_bytes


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


@pytest.mark.parametrize(
    ("container_format", "codec"),
    [("sox", "pcm_s32le"), ("nut", "mp2"), ("rm", "ac3"), ("voc", "pcm_s16le"), ("wv", "wavpack")],
)
def test_rarer_formats(container_format, codec):
    assert peak_hz(voice(encode([TONE, TONE], container_format, codec))) == 440


def test_dsd():
    assert peak_hz(voice(dsf())) == 440


@pytest.mark.parametrize(("container_format", "codec"), [("flac", "flac"), ("adts", "aac")])
def test_tags_of_any_size_may_stand_before_the_sound(container_format, codec):
    tags = id3(frame("PRIV", bytes(6_000_000))) + id3(frame("TIT2", b"\0Again"))
    assert peak_hz(voice(tags + encode([TONE], container_format, codec))) == 440


def seconds_hz(samples):
    return [peak_hz(samples[start : start + 8000]) for start in range(0, len(samples) - 4000, 8000)]


def test_each_link_of_a_chained_ogg_file_is_read_in_its_own_form():
    links = [
        encode([tone(440)], "ogg", "libopus"),
        encode([tone(550, 22050)] * 2, "ogg", "flac", rate=22050),
        encode([TONE], "ogg", "libopus")[:60],
        encode([tone(660, 16000)], "ogg", "flac", rate=16000),
    ]
    assert seconds_hz(voice(b"".join(links))) == [440, 550, 660]


def test_too_many_links_are_refused():
    with pytest.raises(LimitError, match="more Ogg streams than the limit of 2,000"):
        voice(encode([TONE], "ogg", "libopus")[:60] * 2001)


def test_the_layout_may_change_while_the_number_of_channels_stays():
    first = encode([tone(440)] * 3, "ac3", "ac3", layout="3.0")
    second = encode([tone(550)] * 3, "ac3", "ac3", layout="2.1")
    assert seconds_hz(voice(first + second)) == [440, 550]


@pytest.mark.parametrize(
    ("marks", "heard_hz"),
    [(["", "default"], 550), (["", ""], 440), (["default"] * 2, 440), (["comment", ""], 550)],
)
def test_the_track_is_that_which_a_player_would_choose(marks, heard_hz):
    assert peak_hz(voice(tracks(marks))) == heard_hz


SCALE = np.concatenate([tone(hz) for hz in (300, 400, 500, 600, 700)])


def stretch(data, start_s, end_s=None):
    blocks = stream_audio(Upload("album", data), rate=8000, max_s=5.5, start_s=start_s, end_s=end_s)
    return np.concatenate(list(blocks), axis=1)[0]


@pytest.mark.parametrize(
    ("container_format", "codec"),
    [
        ("flac", "flac"),
        ("wav", "pcm_s16le"),
        ("mp3", "libmp3lame"),
        ("mp4", "aac"),
        ("ogg", "libopus"),
        ("wv", "wavpack"),
        ("mpegts", "mp2"),
    ],
)
def test_a_stretch_is_that_part_of_the_whole(container_format, codec):
    data = encode([SCALE], container_format, codec)
    whole = stretch(data, 0)
    for start_s in (0.5, 2.625):
        part = stretch(data, start_s, start_s + 1)
        assert len(part) == 8000
        expected = whole[round(start_s * 8000) :][:8000]
        assert part[50:] == pytest.approx(expected[50:], abs=0.05)


def test_a_stretch_may_lie_in_a_later_link_and_run_to_the_end():
    data = encode([SCALE], "ogg", "flac") + encode([tone(800), tone(800)], "ogg", "libopus")
    assert seconds_hz(stretch(data, 4)) == [700, 800]


def test_blocks_are_as_long_as_asked():
    blocks = stream_audio(Upload("a", wav_bytes(TONE, RATE)), rate=8000, max_s=5, block_s=0.25)
    assert [block.shape for block in blocks] == [(1, 2000)] * 4


def test_a_stretch_past_the_end_is_refused():
    with pytest.raises(InputError, match="no sound that can be decoded after 9 s"):
        stretch(encode([SCALE], "flac", "flac"), 9)


def test_a_file_cut_short_gives_what_it_has():
    assert len(voice(wav_bytes(TONE, RATE)[:RATE])) == pytest.approx(4000, abs=50)


def test_a_file_that_changes_its_form_midway_is_read_whole():
    joined = encode([TONE], "adts", "aac") + encode([TONE, TONE], "adts", "aac")
    assert len(voice(joined)) == pytest.approx(16_000, abs=800)


def test_an_unknown_codec_is_refused():
    data = wav_bytes(TONE, RATE)
    with pytest.raises(InputError, match="unknown codec"):
        voice(data[:20] + b"\x7f\x03" + data[22:])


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
