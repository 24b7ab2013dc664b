import pytest
from hypothesis import given, strategies as st

from schemas.song import Song
from webui.catalogue import Catalogue


def catalogue_of(names):
    return Catalogue([Song(str(n), *name, "song.mid", 1.0) for n, name in enumerate(names)])


@pytest.mark.parametrize(
    ("words", "titles"),
    [
        ("", ["Don’t Stop", "Élan", "Straße", "さくら"]),
        ("dont", ["Don’t Stop"]),
        ("DVORAK elan", ["Élan"]),
        ("strasse", ["Straße"]),
        ("さく", ["さくら"]),
        ("stop dvorak", []),
        (".*", []),
    ],
)
def test_words_match_as_people_type_them(words, titles):
    names = [("さくら", None), ("Straße", None), ("Élan", "Dvořák"), ("Don’t Stop", "Nobody")]
    total, songs = catalogue_of(names).page(words, offset=0, limit=10)
    assert (total, [song.title for song in songs]) == (len(titles), titles)


@given(st.lists(st.tuples(st.text(), st.none() | st.text()), max_size=12), st.integers(1, 5))
def test_the_pages_hold_every_song_once(names, limit):
    catalogue = catalogue_of(names)
    pages = [catalogue.page("", offset=at, limit=limit)[1] for at in range(0, len(names), limit)]
    assert sorted(int(song.id) for page in pages for song in page) == list(range(len(names)))
