import base64
import struct
import unicodedata
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, strategies as st

from indexer.files.source import Upload
from indexer.sound.tags import Tags, is_sound, read_tags, tagged_piece
from schemas.errors import InputError
from tests.indexer.sound.media import TONE, ape, dsf, encode, frame, id3, tracks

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
    stated |= {"genre": "Folk", "album_artist": "Various"}
    assert tags_of(encode([TONE], container_format, codec, stated)) == Tags(
        "さくら",
        "Anon",
        "Spring",
        3,
        1987,
        None,
        ((None, "One line"), (None, "Another")),
        genre="Folk",
        album_artist="Various",
        date="1987-04-01",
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


def sylt(entries, kind=1, encoding=0):
    page, end = {0: ("cp1251", 1), 1: ("utf-16", 2), 2: ("utf-16-be", 2), 3: ("utf-8", 1)}[encoding]
    timed = (text.encode(page) + bytes(end) + time_ms.to_bytes(4) for time_ms, text in entries)
    head = bytes([encoding]) + b"eng\2" + bytes([kind]) + "".encode(page) + bytes(end)
    return frame("SYLT", head + b"".join(timed))


@pytest.mark.parametrize("encoding", range(4))
def test_timed_syllables_become_lines_and_chords_are_no_words(encoding):
    words = sylt(
        [(200, "Ка"), (400, "тю"), (600, "ша пела"), (2000, "\nНа"), (2500, " реке")], 1, encoding
    )
    chords = sylt([(0, "Am"), (1000, "F")], kind=5)
    for frames in ((words, chords), (chords, words)):
        assert tags_of(id3(*frames) + MP3).lyrics == ((0.2, "Катюша пела"), (2, "На реке"))
    assert tags_of(id3(chords) + MP3).lyrics == ()


@pytest.mark.parametrize("key", ["SYNCEDLYRICS", "SYNCED LYRICS"])
def test_synced_lyrics_in_a_comment_come_before_plain_ones(key):
    stated = {"LYRICS": "One", key: "[00:01.50]One"}
    assert tags_of(encode([TONE], "flac", "flac", stated)).lyrics == ((1.5, "One"),)


@pytest.mark.parametrize("after", [b"", b"TAG" + b"Tin".ljust(124, b"\0") + b"\xff"])
def test_an_ape_tag_at_the_end_of_an_mp3(after):
    stated = {"Title": "Tin Roof", "Artist": "Velm\0Orn", "Track": "4/9", "Year": "1998"}
    tag = ape(stated | {"Cover Art (Front)": b"a.jpg\0" + PICTURE})
    assert tags_of(MP3 + tag + after) == Tags("Tin Roof", "Velm;Orn", None, 4, 1998, PICTURE)
    assert tags_of(id3(frame("TIT2", b"\0Newer")) + MP3 + tag + after).title == "Newer"


@given(st.integers(0, 110), st.binary(min_size=1, max_size=4))
def test_a_damaged_ape_tag_is_read_or_left_out(place, noise):
    tag = ape({"Title": "Tin", "Cover Art (Front)": PICTURE})
    title = tags_of(MP3 + tag[:place] + noise + tag[place + len(noise) :]).title
    assert title is None or title.isprintable()


@pytest.mark.parametrize(
    ("encoding", "page"), [(0, "cp1251"), (1, "utf-16"), (2, "utf-16-be"), (3, "utf-8")]
)
def test_every_artist_in_id3_is_kept(encoding, page):
    names = bytes(1 + (encoding in (1, 2))).join(n.encode(page) for n in ("Хор", "Ива", "Лес"))
    tag = id3(frame("TPE1", bytes([encoding]) + names), version=4)
    assert tags_of(tag + MP3).artist == "Хор;Ива;Лес"


def test_every_artist_in_mp4_is_kept():
    mp4 = encode([TONE], "mp4", "aac", {"artist": "Velm", "album": "Orn"})
    assert tags_of(mp4.replace(b"\xa9alb", b"\xa9ART")).artist == "Velm;Orn"


def test_musicbrainz_ids():
    one, two = (f"{digit * 8}-1111-2222-3333-444455556666" for digit in "ab")
    comments = {"MUSICBRAINZ_TRACKID": one, "MUSICBRAINZ_ALBUMID": two, "MUSICBRAINZ_WORKID": "no"}
    frames = (
        frame("UFID", b"http://musicbrainz.org\0" + one.encode()),
        frame("TXXX", b"\0MusicBrainz Album Id\0" + two.encode()),
    )
    for data in (encode([TONE], "flac", "flac", comments), id3(*frames) + MP3):
        assert tags_of(data).musicbrainz == {"recording": one, "release": two}


def test_only_a_voice_memo_is_dated_by_its_making():
    made = {"creation_time": "2021-03-04T10:11:12Z"}
    memo = tags_of(encode([TONE], "mp4", "aac", made))
    assert (memo.date, memo.year) == ("2021-03-04T10:11:12+00:00", 2021)
    assert tags_of(encode([TONE], "mp4", "aac", made | {"artist": "Velm"})) == Tags(None, "Velm")


@pytest.mark.parametrize(
    ("form", "codec"),
    [("matroska", "flac"), ("ogg", "libopus"), ("mp4", "aac"), ("mp3", "libmp3lame")],
)
def test_chapters(form, codec):
    chapters = [
        {"id": n, "start": n, "end": n + 1, "time_base": Fraction(2, 5), "metadata": {"title": t}}
        for n, t in enumerate(["Reel", "Jig"])
    ]
    tags = tags_of(encode([TONE], form, codec, {"title": "Dances"}, chapters=chapters))
    assert (tags.title, tags.chapters) == ("Dances", ((0, "Reel", None), (0.4, "Jig", None)))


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
