import pytest
from hypothesis import given, strategies as st

from indexer.index.titles import Titles
from schemas.song import Song

SONGS = [
    Song(str(number), title, artist, "", 1.0, album=album)
    for number, (title, artist, album) in enumerate(
        [
            ("Low Tide", "Velm", "Winter Shore"),
            ("Café de la Brume", "Trio Forêt", None),
            ("Don’t Look Down", "Søren Łoś", None),
            ("夜明けのカザグルマ", "みなと合唱団", None),
            ("Slow Ride", "ＶＥＬＭ", None),
            ("Große Straße", None, "Yesteryears"),
        ]
    )
]


@pytest.mark.parametrize(
    ("words", "found"),
    [
        ("", "125043"),
        ("TIDE", "0"),
        ("velm", "04"),
        ("winter velm", "0"),
        ("cafe foret", "1"),
        ("cafe\u0301", "1"),
        ("ｃａｆｅ", "1"),
        ("dont soren los", "2"),
        ("don't", "2"),
        ("grosse strasse", "5"),
        ("かざぐるま", "3"),
        ("ｶｻﾞｸﾞﾙﾏ", "3"),
        ("合唱", "3"),
        ("lwo", ""),
        ("low tdie", "0"),
        ("burme", "1"),
        ("wintter shor", "0"),
        ("yestreyaers", "5"),
        ("brume, cafe", "1"),
        ("lowtide", "0"),
        ("かざくるま", "3"),
        ("夜開けの", "3"),
        ("harbour", ""),
        (".*", ""),
    ],
)
def test_words_find_songs(words, found):
    songs = Titles(SONGS).find(words, slips=False) or Titles(SONGS).find(words, slips=True)
    assert "".join(song.id for song in songs) == found


@given(st.text(max_size=30))
def test_any_title_finds_itself(title):
    song = Song("x", title, None, "", 1.0)
    assert song in Titles([*SONGS, song]).find(title, slips=False)
