import io

import av
import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.ingest.cue import AlbumTrack, cut, parse_cue, read_cue
from schemas.melody import Melody, make_notes
from schemas.song import Lyric, Piece
from tests.indexer import music
from tests.indexer.music import best, statuses, write
from tools.demo.synth import synthesise_hum, wav_bytes

SHEET = """REM DATE 1999-04-01
REM GENRE Folk
REM TITLE "A remark"
PERFORMER "Velm"
TITLE "Winter "Set""
FILE "C:\\rips\\album.flac" WAVE
  TRACK 01 AUDIO
    TITLE "Ash"
    INDEX 01 00:00:00
  track 02 audio
    REM INDEX 01 00:05:00
    index 00 00:08:00
    index 01 00:09:15
    title Elm Row
    performer "Orn"
  TRACK 03 MODE1/2352
    INDEX 01 00:15:00
"""
TRACKS = (
    AlbumTrack(1, 0.0, "Ash", "Velm", 'Winter "Set"', 1999, "Folk", "Velm"),
    AlbumTrack(2, 9.2, "Elm Row", "Orn", 'Winter "Set"', 1999, "Folk", "Velm"),
)


def test_a_sheet_is_parsed():
    assert parse_cue(SHEET) == {"C:\\rips\\album.flac": TRACKS}


def test_a_track_lies_in_the_file_of_its_first_index():
    text = (
        "FILE a b.wav WAVE\rTRACK 1 AUDIO\rINDEX 01 0:00:00\rTRACK 2 AUDIO\rINDEX 00 3:00:00\r"
        "FILE c.wav WAVE\rINDEX 01 0:00:00\rTRACK 3 AUDIO\rINDEX 01 101:01:00"
    )
    starts = {file: [track[:2] for track in tracks] for file, tracks in parse_cue(text).items()}
    assert starts == {"a b.wav": [(1, 0)], "c.wav": [(2, 0), (3, 6061)]}


@pytest.mark.parametrize("name", ["ALBUM.flac", "album.opus", "sheet.ape", "sheet.wav"])
def test_the_recording_is_found_after_it_was_converted_or_renamed(name, tmp_path):
    path = write(tmp_path / "sheet.cue", SHEET.replace("Ash", "夜明け").encode("cp932"))
    [(found, tracks)] = read_cue(str(path), ["another.flac", name]).items()
    assert (found, tracks[0].title) == (name, "夜明け")


@given(st.lists(st.sampled_from(SHEET.splitlines()) | st.text(max_size=20)))
def test_any_text_gives_tracks_in_order(lines):
    for tracks in parse_cue("\n".join(lines)).values():
        starts_s = [track.start_s for track in tracks]
        assert starts_s and starts_s == sorted(set(starts_s))


def test_each_track_gets_its_notes_and_words_on_its_own_clock():
    melody = Melody.from_notes(make_notes([1, 8, 11], [2, 2, 1], [60, 62, 64]))
    whole = Piece("album", None, (melody,), lyrics=(Lyric(1, "one"), Lyric(11.2, "two")))
    flaws = []
    first, second = cut(whole, (*TRACKS, TRACKS[0]._replace(number=3, start_s=60)), flaws.append)
    np.testing.assert_allclose(
        first.melodies[0].notes.tolist(), [(1, 2, 60), (8, 1.2, 62)], atol=0.04
    )
    np.testing.assert_allclose(
        second.melodies[0].notes.tolist(), [(0, 0.8, 62), (1.8, 1, 64)], atol=0.04
    )
    assert (first.lyrics, second.lyrics) == (((1, "one"),), ((2, "two"),))
    assert [flaw.cause.partition(":")[0] for flaw in flaws] == ["track 3 (Ash)"]


def test_an_album_becomes_its_tracks_once_it_has_a_sheet(empty, tmp_path):
    sound = np.zeros(19 * music.RATE)
    for seed, start_s in {"ash": 0, "elm": 9.2}.items():
        voice = synthesise_hum(music.opening(seed, 7), rate=music.RATE)
        sound[round(start_s * music.RATE) :][: len(voice)] = voice
    album = write(tmp_path / "music" / "album.wav", wav_bytes(sound))
    empty.add(album)
    sheet = write(album.with_name("sheet.cue"), SHEET.encode())

    assert statuses(empty.add(album.parent)) == {"album.wav": "updated"}
    assert [(s.title, s.artist, s.track, s.audio, s.audio_start_s) for s in empty.songs()] == [
        ("Ash", "Velm", 1, str(album), 0),
        ("Elm Row", "Orn", 2, str(album), 9.2),
    ]
    assert [best(empty, seed).title for seed in ("ash", "elm")] == ["Ash", "Elm Row"]
    assert statuses(empty.add(sheet)) == {"album.wav": "unchanged"}
    album.unlink()
    assert "no track of a recording" in empty.add(sheet).failed[0].reason


def test_a_sheet_in_the_tags_of_a_recording_in_an_archive(empty, tmp_path):
    voice = synthesise_hum(music.opening("ash", 12), rate=music.RATE)
    with av.open(flac := io.BytesIO(), "w", "flac") as container:
        container.metadata["CUESHEET"] = SHEET
        stream = container.add_stream("flac", music.RATE, layout="mono")
        frame = av.AudioFrame.from_ndarray(voice[None].astype("f4"), "flt", "mono")
        frame.sample_rate = music.RATE
        container.mux(stream.encode(frame) + stream.encode())
    empty.add(write(tmp_path / "a.zip", music.zipped({"rip.flac": flac.getvalue()})))
    assert [(song.title, song.audio_start_s) for song in empty.songs()] == [
        ("Ash", 0),
        ("Elm Row", 9.2),
    ]
