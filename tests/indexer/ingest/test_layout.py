"""The names that a path suggests."""

import unicodedata

import pytest
from hypothesis import given, strategies as st

from indexer.ingest.layout import Names, complete
from tests.indexer.music import midi, write


def guess(path, beside=(), **stated):
    """`//` marks the end of the folder that the user gave."""
    depth = path.partition("//")[2].count("/")
    return complete(Names(**stated), "/x/" + path.replace("//", "/"), depth, beside, alone=True)


@pytest.mark.parametrize(
    ("path", "names"),
    [
        ("Music//Velm/Low Tide.mid", ("Low Tide", "Velm")),
        ("Music//velm/low tide.mid", ("low tide", "velm")),
        ("Velm//Low Tide.mid", ("Low Tide", "Velm")),
        ("essen//0412.mid", ("0412",)),
        ("Music//Velm - Low Tide.mp3", ("Low Tide", "Velm")),
        ("Music//Velm_-_Low_Tide.mp3", ("Low Tide", "Velm")),
        ("Music//Road trip/Velm – Low Tide - Live.mp3", ("Low Tide - Live", "Velm")),
        ("Music//Velm/Low Tide - 2011 Remaster.mp3", ("Low Tide - 2011 Remaster", "Velm")),
        ("Music//Velm/Shore/01 Low Tide.flac", ("Low Tide", "Velm", "Shore", 1)),
        ("Music//Velm/Shore/12 Low Tide.flac", ("Low Tide", "Velm", "Shore", 12)),
        ("Music//Velm/Shore/Low Tide.flac", ("Low Tide", "Velm", "Shore")),
        ("Velm//Shore/3. Low Tide.flac", ("Low Tide", "Velm", "Shore", 3)),
        ("Velm/Shore//03 - 1979.flac", ("1979", "Velm", "Shore", 3)),
        ("Music//Velm/Shore (1999)/CD2/2-04 Low Tide.m4a", ("Low Tide", "Velm", "Shore", 4, 1999)),
        ("Music//Velm/1999 - Shore/04_Low_Tide.ogg", ("Low Tide", "Velm", "Shore", 4, 1999)),
        ("Music//Velm - Shore/05 Low Tide.ogg", ("Low Tide", "Velm", "Shore", 5)),
        ("Music//Velm - Shore.zip/05 Low Tide.ogg", ("Low Tide", "Velm", "Shore", 5)),
        ("Music//Velm/Pop/05 Low Tide.ogg", ("Low Tide", "Velm", "Pop", 5)),
        ("Music//Velm/Singles/Low Tide.ogg", ("Low Tide", "Velm")),
        ("Music//Velm - Shore - 06 - Low Tide.mp3", ("Low Tide", "Velm", "Shore", 6)),
        ("Music//Various Artists/Shore/07 - Velm - Low Tide.mp3", ("Low Tide", "Velm", "Shore", 7)),
        ("Music//Rock/V/Velm/Low Tide.2.mid", ("Low Tide", "Velm")),
        ("data//corpus1/Velm/Low Tide.mid", ("Low Tide", "Velm")),
        ("Music//Velm/99 Kites.mid", ("99 Kites", "Velm")),
        ("Music//Velm/4-Leaf Clover.mid", ("4-Leaf Clover", "Velm")),
        ("Music//Velm/Waltz No.5.mid", ("Waltz No.5", "Velm")),
        ("Music//50 Pence - Low Tide.mid", ("Low Tide", "50 Pence")),
        ("Music//311/Low Tide.mid", ("Low Tide", "311")),
        ("Music//Low Tide/Low Tide.mid", ("Low Tide",)),
        ("Music//Pack One.zip/Low Tide.mid", ("Low Tide",)),
        ("Music//みなと/夜明け.mid", ("夜明け", "みなと")),
        ("Music//Velm/Shore/CD 1 - Morning/01 Dew.mp3", ("Dew", "Velm", "Shore", 1)),
        ("Music//Velm/Shore/Disc 2 (Live)/01 Dew.mp3", ("Dew", "Velm", "Shore", 1)),
        ("Music//Velm/Shore (2003)/Shore CD3/01 Dew.mp3", ("Dew", "Velm", "Shore", 1, 2003)),
        ("Music//Velm/Shore/Vinyl 04/01 Dew.mp3", ("Dew", "Velm", "Shore", 1)),
        ("Music//Velm/Disco 2000/01 Dew.mp3", ("Dew", "Velm", "Disco 2000", 1)),
        ("Music//Velm/Shore CD3/01 Dew.mp3", ("Dew", "Velm", "Shore CD3", 1)),
        ("Music//Velm/Dew (Ann's conflicted copy 2024-01-02).mp3", ("Dew", "Velm")),
        ("home/Ann//Low Tide.mid", ("Low Tide",)),
    ],
)
def test_the_usual_layouts(path, names):
    assert guess(path) == Names(*names)


@pytest.mark.parametrize(
    ("name", "beside", "title", "track"),
    [
        ("201 - Ebb", ["101 - Low", "102 - High"], "Ebb", 1),
        ("1.12 Ebb", ["1.11 Low"], "Ebb", 12),
        ("2x01 Ebb", [], "Ebb", 1),
        ("747 Blues", ["101 Low", "102 High"], "747 Blues", None),
        ("10.15 Saturday", [], "10.15 Saturday", None),
    ],
)
def test_a_disc_and_a_track_in_one_number(name, beside, title, track):
    names = guess(f"Music//Velm/Shore/{name}.mp3", [f"{each}.mp3" for each in (name, *beside)])
    assert names == Names(title, "Velm", "Shore", track)


@pytest.mark.parametrize(
    "folder",
    [
        "songs",
        "Downloads",
        "My MIDI files",
        "New folder (2)",
        "MP3s",
        "80s",
        "2019-06",
        "音楽",
        "A",
    ],
)
def test_a_folder_that_only_sorts_is_no_artist(folder):
    assert (
        guess(f"{folder}//Low Tide.mid") == guess(f"a//{folder}/Low Tide.mid") == Names("Low Tide")
    )


def test_neighbours_settle_what_a_number_is():
    assert guess("a//12 Low Tide.mid", ["11 Shore.mid"]) == Names("Low Tide", track=12)
    assert guess("a//12 Low Tides.mid", ["7 Shores.mid"]) == Names("12 Low Tides")
    assert guess("a//Waltz No. 5.1.mid", ["Waltz No. 5.mid"]) == Names("Waltz No. 5")


def test_among_plain_titles_a_dash_begins_a_subtitle():
    beside = ["Ebb.mid", "Flow.mid", "Gale.mid", "Suite - Waltz.mid"]
    assert guess("a//Velm/Suite - Waltz.mid", beside) == Names("Suite - Waltz", "Velm")
    assert guess("a//Velm/Suite - Waltz.mid", beside[2:]) == Names("Waltz", "Suite")
    assert guess("a//Songs/Suite - Waltz.mid", beside) == Names("Waltz", "Suite")


@pytest.mark.parametrize(
    ("file", "stated", "title"),
    [
        ("Low Tide Waltz.mid", "0245LOWT", "Low Tide Waltz"),
        ("Low Tide Waltz.mid", "LowTideW", "Low Tide Waltz"),
        ("Low Tide Waltz.mid", "Shore", "Shore"),
        ("Low Tide Waltz.mp3", "SHORE", "SHORE"),
        ("Track 3.mid", "SHORE", "SHORE"),
    ],
)
def test_a_sequence_that_is_named_as_a_dos_file_takes_the_name_of_its_file(file, stated, title):
    assert guess(f"a//{file}", title=stated).title == title


def test_a_karaoke_zip_names_a_nameless_track():
    beside = ["track.cdg", "track.mp3"]
    assert guess("a//Velm - Low Tide.zip/track.mp3", beside) == Names("Low Tide", "Velm")


def test_what_the_file_states_comes_first():
    stated = {"title": "Ebb", "artist": "Orn", "track": 9}
    assert guess("a//Velm/Shore/01 Low Tide.mp3", **stated) == Names("Ebb", "Orn", "Shore", 9)
    assert guess("a//Yin - Yang.mp3", artist="Orn") == Names("Yin - Yang", "Orn")
    assert guess("a//Ebb - Orn.mp3", title="Ebb") == Names("Ebb", "Orn")
    assert guess("a//Box/Orn/Ebb.mp3", artist="Orn") == Names("Ebb", "Orn")


PART = st.text("aZ 01-._()é\u0301\udce9", min_size=1, max_size=12)


@given(st.lists(PART, min_size=1, max_size=4))
def test_any_path_gives_a_title_and_only_composed_text(parts):
    names = guess("a//" + "/".join(parts) + ".mid")
    assert names.title
    for text in filter(None, names[:3]):
        assert unicodedata.is_normalized("NFC", text) and text.encode()


def test_names_from_the_path_follow_a_move_and_outlast_a_new_extraction(empty, tmp_path):
    def names():
        [song] = empty.songs()
        return song.title, song.artist, song.album, song.track

    music = tmp_path / "music"
    path = write(music / "velm" / "shore" / "01 Cafe\u0301.mid", midi("ash"))
    empty.add(music)
    assert names() == ("Café", "velm", "shore", 1)
    empty.rebuild(reextract=True)
    assert names() == ("Café", "velm", "shore", 1)
    path.rename(music / "Orn - Ebb.mid")
    assert empty.add(music).counts["moved"] == 1
    assert names() == ("Ebb", "Orn", None, None)
