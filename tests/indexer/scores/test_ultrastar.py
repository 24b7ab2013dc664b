import unicodedata

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from indexer.files.source import Upload
from indexer.scores.read import is_score, read_score
from schemas.errors import InputError
from tests.indexer.scores.reading import assert_tune_or_refusal
from tools.demo.synth import wav_bytes

HEAD = "#TITLE:Été\n#ARTIST:Nobody\n#MP3:Audio.WAV\n#BPM:150,0\n#GAP:1000\n"
BODY = ": 0 4 0 la\n* 5 5 2  la\n- 10\nF 10 2 9 hey\n: 15 5 -1 ~\nE\n"
SONG = HEAD + BODY
TUNE = [(1.0, 0.4, 60), (1.5, 0.5, 62), (2.5, 0.5, 59)]


def read(song):
    (piece,) = read_score(Upload("song.txt", song.encode() if isinstance(song, str) else song))
    return piece


FORMS = {
    "plain": SONG,
    "Windows": SONG.replace("\n", "\r\n").encode("cp1252"),
    "old Macintosh": SONG.replace("\n", "\r"),
    "byte-order mark": SONG.encode("utf-8-sig"),
    "UTF-16": SONG.encode("utf-16"),
    "lower-case keys": SONG.replace("#BPM", "#bpm").replace("#TITLE", "#Title"),
    "space in the headers": SONG.replace("#", " #\t\u00a0").replace("BPM:", "BPM : "),
    "version 1": "#VERSION:1.1.0\n" + SONG,
    "version 2": "#VERSION:2.0.0\n" + SONG.replace("150,0", "600"),
    "empty lines, tabs, no end": HEAD + "\n" + BODY.replace(" ", "\t").replace("E\n", "\n"),
    "text after the end": SONG + ": 30 1 1 no\n",
    "relative": HEAD + "#RELATIVE:YES\n: 0 4 0 a\n: 5 5 2 b\n- 11 12\n: 3 5 -1 c\nE",
    "duet": HEAD + "P1\n: 0 4 0 a\n: 15 5 -1 c\nP 2\n: 5 5 2 b\nE",
    "tempo change": HEAD + ": 0 4 0 a\n: 5 5 2 b\nB 10 300\n: 20 10 -1 c\nE",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_song(form):
    piece = read(FORMS[form])
    assert (piece.title, piece.artist, piece.audio) == ("Été", "Nobody", None)
    assert np.array(piece.melodies[0].notes.tolist()) == pytest.approx(np.array(TUNE))


def test_a_stated_code_page_is_believed():
    song = "# ENCODING: CP1253\n" + SONG.replace("Été", "Ήλιος")
    assert read(song.encode("cp1253")).title == "Ήλιος"


@pytest.mark.parametrize(
    ("title", "page"),
    [("Złota jesień", "cp1250"), ("Tichá řeka", "cp1250"), ("Зима", "cp1251"), ("Mère", "cp1252")],
)
def test_a_code_page_that_is_not_stated_is_recognised(title, page):
    assert read(SONG.replace("Été", title).encode(page)).title == title


def test_lyrics_come_as_timed_lines():
    assert read(SONG).lyrics == ((1, "la la"), (2, "hey"))
    first = "P1\n: 0 1 0 You \n: 1 1 0 first\n- 3\n: 20 1 0 Both\n"
    duet = HEAD + first + "P2\n: 10 1 0 Me\n- 12\n: 20 1 0 Both"
    assert read(duet).lyrics == ((1, "You first"), (2, "Me"), (3, "Both"))


def test_the_files_that_the_headers_name_belong_to_the_song(tmp_path):
    named = {"VIDEO": "clip.mp4", "INSTRUMENTAL": "a [INSTR].wav", "VOCALS": "stems/a.wav"}
    (tmp_path / "stems").mkdir()
    for name in (*named.values(), "audio.wav", "another.wav"):
        (tmp_path / name).write_bytes(wav_bytes(np.zeros(800)))
    (tmp_path / "a.jpg").write_bytes(b"\xff\xd8\xff!")
    headers = "".join(f"#{key}:{name}\n" for key, name in named.items())
    (tmp_path / "song.txt").write_text(f"{headers}#COVER:A.JPG\n#YEAR:1999\n{SONG}", "utf-8")
    (piece,) = read_score(tmp_path / "song.txt")
    assert piece.companions == tuple(str(tmp_path / name) for name in named.values())
    assert (piece.audio, piece.year) == (str(tmp_path / "audio.wav"), 1999)
    assert piece.cover == b"\xff\xd8\xff!"


@pytest.mark.parametrize(("on_disk", "in_header"), [("NFD", "NFC"), ("NFC", "NFD")])
@pytest.mark.parametrize("title", ["Fähre", "がらす", "봄날"])
def test_accents_may_be_composed_or_not(tmp_path, title, on_disk, in_header):
    recording = tmp_path / unicodedata.normalize(on_disk, f"{title}.wav")
    recording.write_bytes(wav_bytes(np.zeros(800)))
    song = SONG.replace("Été", title).replace("Audio", title)
    (tmp_path / "song.txt").write_text(unicodedata.normalize(in_header, song), "utf-8")
    (piece,) = read_score(tmp_path / "song.txt")
    assert (piece.title, piece.audio) == (title, str(recording))


@pytest.mark.parametrize(
    ("named", "found"),
    [
        ("Audio.WAV", True),
        ("C:\\Songs\\audio.wav", True),
        ("../above.wav", False),
        ("song.txt", False),
    ],
)
def test_only_sound_beside_the_song_is_its_recording(tmp_path, named, found):
    folder = tmp_path / "song"
    folder.mkdir()
    for path in (folder / "audio.wav", tmp_path / "above.wav"):
        path.write_bytes(wav_bytes(np.zeros(800)))
    (folder / "song.txt").write_text(SONG.replace("Audio.WAV", named), encoding="utf-8")
    assert read_score(folder / "song.txt")[0].audio == (
        str(folder / "audio.wav") if found else None
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("#BPM:150,0\n", "", "no #BPM"),
        ("150,0", "fast", "#BPM is 'fast', which is not a number"),
        ("#GAP", "#VERSION:3.0.0\n#GAP", "version 3.0.0 is too new"),
        ("150,0", "0", "no tempo"),
        ("1000", "nan", "#GAP is 'nan'"),
        ("* 5 5 2", "* 5 five", "line 7: .* is not a note"),
        ("15 5 -1", "999999999 5 -1", "longer than the limit"),
        ("15 5 -1", "15 5 900", "outside the MIDI range"),
    ],
)
def test_a_refusal_names_the_cause(old, new, cause):
    with pytest.raises(InputError, match=f"song.txt: .*{cause}"):
        read(SONG.replace(old, new))


@settings(max_examples=200)
@given(st.integers(0, len(SONG)), st.text("0123456789-:*#BPE ,.\n", max_size=8))
def test_damage_gives_a_tune_or_a_refusal(place, noise):
    assert_tune_or_refusal("song.txt", SONG[:place] + noise + SONG[place:])


def test_real_songs_are_scores_and_their_licences_are_not(data):
    for folder in (data / "ultrastar" / "notes").iterdir():
        assert is_score(folder / "song.txt")
        assert not is_score(folder / "license.txt")
        (piece,) = read_score(folder / "song.txt")
        assert folder.name.startswith(piece.artist)
        assert len(piece.melodies[0].notes) > 100
