import struct
import wave

import numpy as np
import pytest

from indexer.files import Upload
from indexer.sound import probe
from indexer.sound.decode import read_voice
from indexer.sound.probe import check_recording, misleads_players, sound_digest
from schemas.errors import LimitError, ProtectedError
from tests.indexer.sound.media import RATE, TONE, ape, encode, frame, id3, tone

FORMATS = [
    ("mp3", "libmp3lame"),
    ("ogg", "libopus"),
    ("flac", "flac"),
    ("mp4", "aac"),
    ("matroska", "flac"),
    ("wv", "wavpack"),
    ("wav", "pcm_s16le"),
    ("aiff", "pcm_s16be"),
    ("asf", "wmav2"),
]


def digest(data):
    return sound_digest(Upload("song", data))


@pytest.mark.parametrize(("form", "codec"), FORMATS)
def test_the_digest_is_of_the_sound_and_not_of_the_tags(form, codec):
    bare = digest(encode([TONE], form, codec))
    assert digest(encode([TONE], form, codec, {"title": "Ebb" * 900, "genre": "Folk"})) == bare
    assert digest(encode([np.append(TONE[:-9000], tone(550)[:9000])], form, codec)) != bare


def test_tags_at_either_end_of_an_mp3_are_no_part_of_its_digest():
    mp3 = encode([TONE], "mp3", "libmp3lame")
    ends = ape({"Title": mp3[-2000:]}) + b"LYRICSBEGIN000011LYRICS200" + b"TAG".ljust(128, b"\0")
    assert digest(id3(frame("TIT2", b"\0Ebb")) + mp3 + ends) == digest(mp3)


@pytest.mark.parametrize(("form", "codec"), FORMATS)
def test_a_recording_that_is_too_long_is_refused_without_being_decoded(form, codec, monkeypatch):
    recording = Upload("song", encode([np.tile(TONE, 3)], form, codec))
    check_recording(recording)
    monkeypatch.setattr(probe, "MAX_RECORDING_S", 2)
    with pytest.raises(LimitError, match="longer than the limit"):
        check_recording(recording)


def test_a_header_that_overstates_the_length_is_not_believed():
    flac = bytearray(encode([TONE], "flac", "flac"))
    flac[22:26] = (5 * 3600 * RATE).to_bytes(4)
    check_recording(Upload("song", bytes(flac)))


@pytest.mark.parametrize("guid", probe.ASF_ENCRYPTIONS)
def test_a_protected_wma_is_named(guid):
    wma = encode([TONE], "asf", "wmav2")
    size, count = struct.unpack_from("<QI", wma, 16)
    lock = guid + struct.pack("<Q", 40) + bytes(16)
    locked = wma[:16] + struct.pack("<QI", size + 40, count + 1) + wma[28:30] + lock + wma[30:]
    with pytest.raises(ProtectedError, match="copy-protected"):
        check_recording(Upload("song", locked))


@pytest.mark.parametrize(
    ("form", "codec"), [("flac", "flac"), ("wav", "pcm_s16le"), ("aiff", "pcm_s16be")]
)
def test_a_surround_stream_is_decoded_and_never_sent_as_samples(form, codec, data):
    """PyAV has no encoder for DTS, so the stream is taken from a rip, and packed anew."""
    rip = data.parent / "cases" / "dts-wav" / "music" / "Round Hall.wav"
    with wave.open(str(rip)) as file:
        words = np.frombuffer(file.readframes(file.getnframes()), "<i2").reshape(-1, 2).T
    samples = np.ascontiguousarray(words / np.float32(2**15))
    disc = Upload("song", encode(samples, form, codec, rate=44_100))
    packed, ripped = (read_voice(source, rate=8000, max_s=5) for source in (disc, rip))
    assert np.corrcoef(packed[:10_000], ripped[:10_000])[0, 1] > 0.99
    assert misleads_players(disc)
    assert not misleads_players(Upload("song", encode([TONE, TONE], form, codec)))


def test_only_an_mp3_of_variable_rate_that_states_no_length_misleads():
    slow, fast = (encode([TONE], "mp3", "libmp3lame", bit_rate=rate) for rate in (32_000, 128_000))
    bare = [mp3[mp3.index(b"\xff\xfb", 100) :] for mp3 in (slow, fast)]
    assert not misleads_players(Upload("song", bare[1]))
    assert not misleads_players(Upload("song", slow.replace(b"Info", b"Xing") + bare[1]))
    assert misleads_players(Upload("song", bare[0] + bare[1]))
