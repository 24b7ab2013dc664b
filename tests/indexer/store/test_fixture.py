"""A library of every format ever released must open, answer and take new songs."""

import pytest

from indexer.files.source import Upload
from searcher import Searcher
from tests.indexer.music import best
from tests.indexer.store.fixture import FIXTURES, TUNES, sung

ANSWERS = ["Stairs", "水たまり", "Kite", "Stairs"]


@pytest.fixture(params=sorted(FIXTURES.glob("library-v*")), ids=lambda folder: folder.name)
def kept(request, copy_of):
    return copy_of(request.param)


def answers(library):
    searcher = Searcher(library)
    return [searcher.search(Upload(title, sung(title))).matches[0].title for title in TUNES]


def test_a_kept_library_is_searched_as_it_is(kept):
    assert [(song.title, song.artist, song.source) for song in kept.songs()] == [
        ("Kite", None, "/music/Kite.wav"),
        ("水たまり", "Hanauta", "tunes/Puddle"),
        ("Stairs", None, "tunes/Stairs"),
    ]
    assert answers(kept) == ANSWERS
    assert kept.verify().ok


def test_a_kept_library_takes_new_songs_and_a_rebuild(kept, folder):
    assert kept.add(folder).counts["added"] == 3
    assert (answers(kept), best(kept, "ash").title) == (ANSWERS, "ash")
    kept.rebuild()
    assert answers(kept) == ANSWERS
    assert kept.verify().ok
