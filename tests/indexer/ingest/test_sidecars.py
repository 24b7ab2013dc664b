"""Covers and lyrics, from a song's own file and from beside it."""

from dataclasses import replace
from pathlib import Path

import pytest

from indexer.store import Collection, covers, lock
from indexer.store.covers import cover_file
from schemas.melody import Melody
from schemas.song import Lyric, Piece
from tests.indexer import music
from tests.indexer.music import ids, midi, write

JPEG, PNG = b"\xff\xd8\xff\xe0 front", b"\x89PNG\r\n\x1a\n back"


def pictures(library):
    files = (cover_file(library.path, song) for song in library.songs())
    return [file and file.read_bytes() for file in files]


def test_a_picture_beside_the_songs_is_kept_once_and_followed(library, folder, files_read):
    write(folder / "Folder.JPG", JPEG)
    write(folder / "birch.jpg", PNG)
    library.add(folder)
    assert pictures(library) == [JPEG, PNG, JPEG]
    kept = library.path / covers.COVERS
    assert sorted(path.suffix for path in kept.iterdir()) == [".jpg", ".png"]
    (folder / "Folder.JPG").unlink()
    library.add(folder)
    assert (pictures(library), files_read) == ([None, PNG, None], [])
    library.remove(folder / "birch.mid")
    assert list(kept.iterdir()) == []


def test_the_discs_of_an_album_share_its_cover(empty, tmp_path):
    write(tmp_path / "album" / "cover.png", PNG)
    empty.add(write(tmp_path / "album" / "CD 1" / "ash.mid", midi("ash")))
    assert pictures(empty) == [PNG]


@pytest.mark.parametrize(
    ("song", "cover"),
    [
        ("01 Rime.mid", "Cold Year.png"),
        ("01 Rime.mid", "Velm - Cold Year - Front.png"),
        ("01 Rime.mid", "AlbumArt_{0A1B2C3D-1111-2222-3333-444455556666}_Large.png"),
        ("01 Rime.mid", "Artwork/front.png"),
        ("Cold Year CD3/01 Rime.mid", "cover.png"),
    ],
)
def test_the_front_cover_is_known_by_its_name(song, cover, empty, tmp_path):
    album = tmp_path / "music" / "Velm" / "Cold Year"
    path = write(album / song, midi("ash"))
    for other in ("back.jpg", "Cold Year - Back Cover.jpg", "holiday.jpg"):
        write(path.with_name(other), JPEG)
    empty.add(tmp_path / "music")
    assert pictures(empty) == [None]
    write(album / cover, PNG)
    empty.add(tmp_path / "music")
    assert pictures(empty) == [PNG]


def test_plain_words_beside_a_song_are_its_lyrics_within_the_limit(library, folder):
    write(folder / "ash.txt", b"One line\nAnother")
    write(folder / "birch.txt", b"Plain")
    write(folder / "birch.lrc", b"[00:01]Timed")
    write(folder / "cedar.lrc", b"[00:01]La\n" * 100_001)
    reasons = {Path(one.subject).name: one.reason for one in library.add(folder).outcomes}
    assert "kept" in reasons["ash.txt"] and "limit of 1 MB" in reasons["cedar.lrc"]
    collection = Collection([library.path])
    assert [collection.lyrics(song.id) for song in library.songs()] == [
        ((None, "One line"), (None, "Another")),
        ((1, "Timed"),),
        (),
    ]


def test_only_a_picture_within_the_limit_is_a_cover(library, folder, monkeypatch):
    monkeypatch.setattr("indexer.files.pictures.MAX_COVER_BYTES", len(JPEG))
    for name, data in {
        "ash.png": b"<svg onload=x>",
        "birch.jpg": JPEG + b"!",
        "cedar.jpg": JPEG,
    }.items():
        write(folder / name, data)
    assert not library.add(folder).failed
    assert pictures(library) == [None, None, JPEG]


def test_lyrics_beside_a_song_are_read_while_a_writer_holds_the_library(library, folder):
    write(folder / "ASH.lrc", "[00:01.50]夜明けの\n[00:03.00]かざぐるま".encode("cp932"))
    library.add(folder)
    with lock.locked(library.path, "test"):
        index = Collection([library.path])
        assert [index.lyrics(song.id) for song in index.songs()] == [
            ((1.5, "夜明けの"), (3.0, "かざぐるま")),
            (),
            (),
        ]


def test_all_that_a_piece_states_is_kept_until_it_changes(empty):
    bare = Piece("Ebb", "Orn", (Melody.from_notes(music.opening("ash")),))
    lyrics = (Lyric(None, "la\udce9"), Lyric(2.0, "li"))
    empty.add_pieces(
        [("a", replace(bare, album="Shore", track=2, year=1999, cover=PNG, lyrics=lyrics))]
    )
    empty.rebuild()
    [song] = empty.songs()
    assert (song.album, song.track, song.year, pictures(empty)) == ("Shore", 2, 1999, [PNG])
    assert Collection([empty.path]).lyrics(song.id) == lyrics
    empty.add_pieces([("a", replace(bare, title="Flow", track=2**40))])
    assert (Collection([empty.path]).lyrics(ids(empty)["Flow"]), pictures(empty)) == ((), [None])
