import os
import shutil

import pytest

from tests.indexer import music
from tests.indexer.music import midi, statuses, titles, write, write_tunes, zipped


def test_only_songs_that_left_the_folders_given_are_pruned(library, folder):
    [other] = write_tunes(folder.with_name("music2"), "elm")
    library.add([other, write(folder / ".named.mid", midi("fir"))])
    other.unlink()
    (folder / "ash.mid").unlink()
    (folder / "birch.mid").rename(folder / "rowan.mid")
    expected = {"ash.mid": "removed", "rowan.mid": "moved", "cedar.mid": "unchanged"}
    before = music.files_under(library.path)
    assert statuses(library.add(folder, prune=True, dry_run=True)).items() > expected.items()
    assert music.files_under(library.path) == before
    assert statuses(library.add(folder, prune=True)).items() > expected.items()
    assert titles(library) == [".named", "cedar", "elm", "rowan"]
    assert library.verify().ok


@pytest.mark.parametrize("left", [None, "", ".DS_Store", "notes.txt"])
def test_a_missing_or_emptied_folder_is_refused(left, library, folder):
    shutil.rmtree(folder)
    if left is not None:
        folder.mkdir()
    if left:
        write(folder / left, b"?")
    report = library.add([folder, *write_tunes(folder.with_name("new"), "elm")], prune=True)
    [refusal] = report.failed
    assert refusal.subject == str(folder)
    assert ("no such file" if left is None else "holds no music now") in refusal.reason
    assert titles(library) == ["ash", "birch", "cedar", "elm"]


def test_a_folder_that_was_emptied_by_moving_its_files_is_no_failure(library, folder):
    new = folder.rename(folder.with_name("new"))
    folder.mkdir()
    assert library.add([folder, new], prune=True).counts["failed"] == 0


def test_a_drive_inside_the_folder_is_spared_while_it_is_away(library, folder, monkeypatch):
    [tune], [tidied] = write_tunes(folder / "nas", "elm"), write_tunes(folder / "box", "fir")
    with monkeypatch.context() as mounted:
        mounted.setattr(os.path, "ismount", lambda path: str(path) in ("/", str(tune.parent)))
        library.add(folder)
    tune.unlink()
    tidied.unlink()
    [refusal] = library.add(folder, prune=True).failed
    assert (refusal.subject, refusal.reason[:8]) == (str(tune.parent), "no drive")
    assert titles(library) == ["ash", "birch", "cedar", "elm"]


@pytest.mark.parametrize("stays", ["old", "stray"])
def test_most_of_a_folder_does_not_vanish_at_once(stays, empty, tmp_path):
    tunes = write_tunes(tmp_path / "music" / "share", *range(10))
    if stays == "old":
        write_tunes(tmp_path / "music", "ash")
    empty.add(tmp_path / "music")
    for tune in tunes:
        tune.unlink()
    write_tunes(tmp_path / "music", "ash")
    assert "10 files are not pruned" in empty.add(tmp_path / "music", prune=True).failed[0].reason
    assert len(empty.songs()) == 11


def test_what_was_said_about_a_pruned_song_is_said_to_be_kept(library, folder, tmp_path):
    library.add(metadata=write(tmp_path / "names.csv", b"file,title\nbirch,Silver"))
    (folder / "ash.mid").unlink()
    (folder / "birch.mid").unlink()
    _, ash, birch = library.add(folder, prune=True).outcomes
    assert (ash.status, ash.reason) == ("removed", None)
    assert birch.status == "removed" and "are kept" in birch.reason
    assert [song.title for song in library.missing()] == ["ash", "Silver"]
    assert library.add(folder, prune=True).counts["removed"] == 0


def test_songs_leave_with_their_archive_or_out_of_it_but_not_when_it_is_damaged(library, folder):
    path = write(folder / "a.zip", zipped({"elm.mid": midi("elm"), "fir.mid": midi("fir")}))
    library.add(folder)
    write(path, zipped({"elm.mid": midi("elm")}))
    assert statuses(library.add(path, prune=True)) == {"elm.mid": "unchanged", "fir.mid": "removed"}
    write(path, b"PK")
    assert library.add(folder, prune=True).counts["removed"] == 0
    path.unlink()
    assert statuses(library.add(folder, prune=True))["elm.mid"] == "removed"


def test_files_that_are_not_chosen_stay_as_they_are(library, folder):
    write(folder / "ash.mid", b"half copied")
    archive = write(folder / "a.zip", zipped({"elm.mid": midi("elm"), "fir.mid": midi("fir")}))
    offered = []
    report = library.add(
        folder, prune=True, choose=lambda paths: offered.extend(paths) or paths[:1]
    )
    assert offered == [str(archive), str(folder / "ash.mid")]
    assert "ash.mid" not in statuses(report)
    assert titles(library) == ["ash", "birch", "cedar", "elm", "fir"]
