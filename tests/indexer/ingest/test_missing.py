"""The ways in which a song's file goes, changes and comes back."""

import os
import shutil

import pytest

from indexer import Library
from indexer.ingest.identity import is_same_music
from indexer.store.catalog import open_catalog
from schemas.melody import Melody
from tests.indexer import music
from tests.indexer.ingest.recordings import cue_sheet, read_quickly, recording
from tests.indexer.ingest.test_add import ULTRASTAR, book
from tests.indexer.music import best, hum, ids, statuses, titles, write, write_tunes


@pytest.fixture(autouse=True)
def extracted(monkeypatch):
    return read_quickly(monkeypatch)


def work_on(library, title):
    """Teach a song, and name it Mine. Returns its id."""
    song = ids(library)[title]
    library.teach(song, hum("oak"))
    library.add(
        metadata=write(library.path.parent / "names.csv", f"id,title\n{song},Mine".encode())
    )
    return song


def mine(library):
    """The id and the file's name of the song that has the name, and that the hum finds."""
    found = best(library, "oak")
    assert (found.title, [hum.song for hum in library.hums()]) == ("Mine", [found.id])
    return found.id, os.path.basename(found.source)  # noqa: PTH119


def test_a_missing_song_leaves_the_answers_until_its_music_is_back(library, folder, tmp_path):
    song = work_on(library, "ash")
    library.join([song, ids(library)["birch"]])
    away = (folder / "ash.mid").rename(tmp_path / "away.mid")
    library.add(folder, prune=True)
    assert (titles(library), library.versions()) == (["birch", "cedar"], [])
    assert best(library, "oak").id != song
    assert [(one.id, one.title) for one in library.missing()] == [(song, "Mine")]
    assert library.rebuild(reextract=True).counts["updated"] == 2
    assert library.verify().warnings == ()
    library.add(away)
    assert (mine(library), library.missing()) == ((song, "away.mid"), [])
    assert [one.title for one in library.versions()[0]] == ["Mine", "birch"]


def test_the_missing_songs_can_be_cleared(library, folder):
    work_on(library, "ash")
    data = (folder / "ash.mid").read_bytes()
    (folder / "ash.mid").unlink()
    library.add(folder, prune=True)
    assert library.remove(missing=True).counts["removed"] == 1
    library.add(write(folder / "ash.mid", data))
    assert (titles(library), library.hums()) == (["ash", "birch", "cedar"], [])


def test_other_music_under_the_name_of_a_missing_song_is_another_song(library, folder):
    song = work_on(library, "ash")
    (folder / "ash.mid").unlink()
    library.add(folder, prune=True)
    library.add(write(folder / "ash.mid", music.midi("elm")))
    assert ids(library)["ash"] != song == library.missing()[0].id


@pytest.mark.parametrize("shards", [None, 3])
def test_a_retagged_recording_is_not_extracted_again(shards, empty, folder, extracted):
    path = write(folder / "track01.wav", recording("elm", title="Wlilow"))
    empty.add(folder, shards=shards)
    song, times = ids(empty)["Wlilow"], path.stat()
    write(path, recording("elm", title="Willow"))
    os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
    assert statuses(empty.add(folder))["track01.wav"] == "updated"
    assert work_on(empty, "Willow") == song
    path.unlink()
    write(folder / "Moss" / "01 Green Stair.wav", recording("elm", title="Green Stair"))
    assert statuses(empty.add(folder, prune=True))["01 Green Stair.wav"] == "moved"
    assert (mine(empty), empty.missing()) == ((song, "01 Green Stair.wav"), [])
    assert extracted == [str(path)]


def test_a_song_keeps_its_id_when_a_later_release_reads_it_like_its_copy(empty, folder):
    for name in ("elm.wav", "copy.wav"):
        write(folder / name, recording("elm"))
    empty.add(folder)
    song = work_on(empty, "elm")
    with open_catalog(empty.path, write=True) as catalog:
        catalog.sql.run("UPDATE songs SET fingerprint = 'of format 2' WHERE id = ?", song)
    empty.rebuild(reextract=True)
    assert mine(empty) == (song, "elm.wav")


def test_a_recording_that_is_converted_keeps_its_id(empty, folder):
    path = write(folder / "old.wav", recording("elm"))
    empty.add(folder)
    song = work_on(empty, "old")
    path.unlink()
    write(folder / "another.wav", recording("fir"))
    write(folder / "new.wav", recording("elm", encoding=1))
    empty.add(folder, prune=True)
    assert (mine(empty), empty.missing()) == ((song, "new.wav"), [])


@pytest.mark.parametrize(("shards", "encoding"), [(None, 0), (None, 1), (3, 0)])
def test_a_copy_succeeds_its_original_for_as_long_as_that_is_gone(shards, encoding, empty, folder):
    old = write(folder / "old" / "elm.wav", recording("elm"))
    empty.add(folder, shards=shards)
    song = work_on(empty, "elm")
    write(folder / "new" / "copy.wav", recording("elm", encoding=encoding))
    empty.add(folder)
    copy = ids(empty)["copy"]
    shutil.rmtree(old.parent)
    empty.add(folder, prune=True)
    assert (mine(empty), empty.missing()) == ((copy, "copy.wav"), [])
    assert [one.kind for one in music.melodies(_shard_of(empty))[copy]] == ["recording", "hum"]
    empty.remove([old.parent], missing=True)
    empty.add(write(old, recording("elm")))
    assert (mine(empty), ids(empty)["copy"]) == ((song, "elm.wav"), copy)


def _shard_of(library):
    shards = map(Library, library.path.glob("shard-*"))
    return next((shard for shard in shards if shard.hums()), library)


@pytest.mark.parametrize("meanwhile", [None, b"REM" + b" " * 1_000_000], ids=["away", "too large"])
def test_a_track_outlasts_the_absence_of_its_cue_sheet(meanwhile, empty, folder):
    write(folder / "album.wav", recording("elm", "fir"))
    sheet = write(folder / "album.cue", cue_sheet("album.wav", "Elm", "Fir"))
    empty.add(folder)
    before, song = titles(empty), work_on(empty, "Fir")
    write(sheet, meanwhile) if meanwhile else sheet.unlink()
    empty.add(folder)
    assert titles(empty) == ["album", *before[2:]]
    write(sheet, cue_sheet("album.wav", "Elm", "Fir Tree"))
    empty.add(folder)
    assert (mine(empty), titles(empty)) == ((song, "album.wav"), ["Elm", "Mine", *before[2:]])


def test_new_titles_in_a_cue_sheet_need_no_extraction(empty, folder, extracted):
    write(folder / "album.wav", recording("elm", "fir"))
    empty.add(write(folder / "album.cue", cue_sheet("album.wav", "Fir", "Elm")))
    before = ids(empty)
    empty.add(write(folder / "album.cue", cue_sheet("album.wav", "Elm", "Fir")))
    assert (ids(empty), len(extracted)) == ({"Elm": before["Fir"], "Fir": before["Elm"]}, 1)


def test_a_taught_album_stays_a_song_beside_its_tracks(empty, folder):
    """The first release read no cue sheets, so its albums are cut by a later `add`."""
    empty.add(write(folder / "album.wav", recording("elm", "fir")))
    song = work_on(empty, "album")
    write(folder / "album.cue", cue_sheet("album.wav", "Elm", "Fir"))
    empty.add(folder / "album.wav")
    empty.rebuild(reextract=True)
    assert (mine(empty), titles(empty)) == ((song, "album.wav"), ["Elm", "Fir", "Mine"])


def test_a_tune_outlasts_being_broken_in_its_book(empty, tmp_path):
    path = write(tmp_path / "book.abc", book("Air", "Ballad", "Carol"))
    empty.add(path)
    song = work_on(empty, "Ballad")
    assert empty.add(write(path, book("Air", "Carol") + b"X:3\nT:Ballad\n")).failed
    assert (titles(empty), empty.missing()[0].id) == (["Air", "Carol"], song)
    empty.add(write(path, book("Air", "Ballad", "Carol")))
    assert mine(empty) == (song, "book.abc")


def test_a_karaoke_file_among_recordings_moves_none_to_another_shard(empty, folder):
    for seed in ("elm", "fir", "gum", "oak"):
        write(folder / f"{seed}.wav", recording(seed))
    empty.add(folder, shards=3)
    write(folder / "song.txt", ULTRASTAR)
    assert empty.add(folder).counts["added"] == 1
    assert empty.info()["songs"] == 8


def test_a_score_that_is_retitled_and_renamed_returns_to_its_shard(empty, tmp_path):
    write_tunes(tmp_path / "music", "ash")
    path = write(tmp_path / "music" / "0.abc", book("Air"))
    empty.add(path.parent, shards=3)
    song = work_on(empty, "Air")
    for name in "123":
        path.unlink()
        path = write(path.with_stem(name), book(f"Air {name}"))
        empty.add(path.parent, prune=True)
        assert (mine(empty), empty.info()["songs"]) == ((song, path.name), 2)


def test_the_same_music_is_told_from_the_same_key():
    elm, fir = (music.opening(seed, 15) for seed in ("elm", "fir"))
    late = elm.copy()
    late["onset_s"] += 2
    late["pitch"] -= 11.8
    assert is_same_music(Melody.from_notes(elm), Melody.from_notes(late))
    assert not is_same_music(Melody.from_notes(elm), Melody.from_notes(fir))
