import base64
import struct
import unicodedata
from contextlib import suppress

import pytest
from hypothesis import given, strategies as st

from indexer.files.source import Upload
from indexer.sound.tags import Tags, is_sound, read_tags, tagged_piece
from schemas.errors import InputError
from tests.indexer.sound.media import TONE, dsf, encode, frame, id3, tracks

MP3 = encode([TONE], "mp3", "libmp3lame")
FLAC = encode([TONE], "flac", "flac")
WAV = encode([TONE[:4800]], "wav", "pcm_s16le")
PICTURE = b"\xff\xd8\xff\xe0 the front"


def tags_of(data):
    return read_tags(Upload("song", data))


def picture(data, kind=3):
    return frame("APIC", b"\0image/jpeg\0" + bytes([kind, 0]) + data)


@pytest.mark.parametrize(
    ("container_format", "codec"),
    [
        ("mp3", "libmp3lame"),
        ("ogg", "libopus"),
        ("flac", "flac"),
        ("mp4", "aac"),
        ("matroska", "flac"),
        ("wv", "wavpack"),
    ],
)
def test_every_container_gives_the_same_tags(container_format, codec):
    stated = {"title": "さくら", "artist": "Anon", "album": "Spring", "track": "03/12"}
    stated |= {"date": "1987-04-01", "lyrics": "One line\r\n\r\nAnother"}
    assert tags_of(encode([TONE], container_format, codec, stated)) == Tags(
        "さくら", "Anon", "Spring", 3, 1987, None, ((None, "One line"), (None, "Another"))
    )


def in_wav(tag):
    chunks = WAV[8:] + b"id3 " + struct.pack("<I", len(tag)) + tag
    return b"RIFF" + struct.pack("<I", len(chunks)) + chunks


CARRIERS = {"mp3": lambda tag: tag + MP3, "flac": lambda tag: tag + FLAC, "wav": in_wav, "dsf": dsf}


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize(
    ("title", "artist", "page"),
    [
        ("Синяя птица", "Хор", "cp1251"),
        ("夜明けのうた", "みなと", "cp932"),
        ("月光下的小路", "山风", "gbk"),
        ("고향의 봄", "바람", "euc_kr"),
        ("L’été", "Trio Forêt", "cp1252"),
        ("Größe", "Ægir", "utf-8"),
    ],
)
def test_id3_that_claims_latin_1_is_read_in_its_real_code_page(carrier, title, artist, page):
    texts = {"TIT2": title, "TPE1": artist, "USLT": f"eng\0{title}"}
    tag = id3(*(frame(name, b"\0" + text.encode(page)) for name, text in texts.items()))
    assert tags_of(CARRIERS[carrier](tag)) == Tags(title, artist, lyrics=((None, title),))


def test_a_tag_in_unicode_is_believed_however_odd():
    tag = id3(frame("TIT2", b"\1" + "Àëåí".encode("utf-16")), frame("TPE1", b"\0\xd5\xee\xf0"))
    assert tags_of(tag + MP3) == Tags("Àëåí", "Хор")


def test_older_tags_have_code_pages_too():
    wav = encode([TONE], "wav", "pcm_s16le", {"title": "Fr?re Jacques"})
    assert tags_of(wav.replace(b"Fr?re", "Frère".encode("cp1252"))) == Tags("Frère Jacques")
    version_1 = b"TAG" + "Катюша".encode("cp1251").ljust(124, b"\0") + b"\xff"
    assert tags_of(MP3 + version_1) == Tags("Катюша")


@pytest.mark.parametrize("carrier", CARRIERS)
def test_the_front_cover_is_taken_whatever_its_size(carrier):
    large = PICTURE + bytes(1_500_000)
    tag = id3(picture(PICTURE + b"!", kind=4), picture(large), frame("TIT2", b"\0Lamp"))
    assert tags_of(CARRIERS[carrier](tag)) == Tags("Lamp", cover=large)


def test_a_cover_in_ogg():
    block = struct.pack(">II10s20xI", 3, 10, b"image/jpeg", len(PICTURE)) + PICTURE
    stated = {"METADATA_BLOCK_PICTURE": base64.b64encode(block).decode()}
    assert tags_of(encode([TONE], "ogg", "libopus", stated)).cover == PICTURE


def test_only_a_picture_is_a_cover():
    assert tags_of(id3(picture(b"<svg onload='go()'/>")) + MP3).cover is None


def test_timed_lyrics_come_before_plain_ones():
    timed = b"\0eng\2\1\0" + b"One\0" + (1500).to_bytes(4) + b"Two\0" + (62_000).to_bytes(4)
    tag = id3(frame("USLT", b"\0eng\0One Two"), frame("SYLT", timed))
    assert tags_of(tag + MP3).lyrics == ((1.5, "One"), (62, "Two"))


def test_neither_the_name_of_a_track_nor_a_ripper_s_placeholder_is_a_title():
    assert tags_of(tracks(["default"])) == Tags()
    ripped = id3(frame("TIT2", b"\0Track 07"), frame("TPE1", b"\0Unknown Artist"))
    assert tags_of(ripped + MP3) == Tags()


def test_an_untagged_recording_is_named_after_its_file(tmp_path):
    path = tmp_path / unicodedata.normalize("NFD", "Fähre.mp3")
    path.write_bytes(MP3)
    piece = tagged_piece(path, None)
    assert (piece.title, piece.titled, piece.audio) == ("Fähre", False, str(path))


def test_an_album_may_carry_its_cue_sheet():
    sheet = 'FILE "a.wav" WAVE\n  TRACK 01 AUDIO\n'
    assert tags_of(encode([TONE], "flac", "flac", {"CUESHEET": sheet})).cuesheet == sheet


def test_is_sound():
    assert is_sound(Upload("a.txt", MP3))
    assert not is_sound(Upload("a.mp3", b"Dear diary"))


@given(st.sampled_from(list(CARRIERS)), st.integers(0, 90), st.binary(min_size=1, max_size=4))
def test_a_damaged_tag_is_read_or_refused(carrier, place, noise):
    tag = id3(
        frame("TIT2", b"\0\xd5\xee\xf0"), frame("SYLT", b"\0eng\2\1\0a\0\0\0\0\1"), picture(PICTURE)
    )
    with suppress(InputError):
        title = tags_of(CARRIERS[carrier](tag[:place] + noise + tag[place + len(noise) :])).title
        assert title is None or title.isprintable()
