import shutil

import pytest

from indexer import Library
from indexer.ingest import pipeline
from indexer.store.catalog import open_catalog
from indexer.vocal.methods import EXTRACTION
from tests.indexer import faults, music
from tests.indexer.music import best, ids, midi, titles, write, write_tunes


def test_songs_go_by_id_and_by_path_and_their_files_stay(library, folder, monkeypatch):
    monkeypatch.chdir(folder)
    assert library.remove([ids(library)["ash"], "birch.mid"]).counts["removed"] == 2
    assert titles(library) == ["cedar"]
    assert best(library, "ash").title == "cedar"
    assert len(list(folder.iterdir())) == 3


def test_a_folder_that_is_gone_can_be_removed_and_its_namesake_stays(library, folder):
    library.add(write_tunes(folder.with_name("music2"), "elm"))
    shutil.rmtree(folder)
    assert library.remove(folder).counts["removed"] == 3
    assert titles(library) == ["elm"]


def test_an_unknown_target_fails_alone(library, folder, monkeypatch):
    monkeypatch.chdir(folder)
    report = library.remove(["nobody", "", "ash.mid"])
    assert [outcome.subject for outcome in report.failed] == ["nobody", ""]
    assert titles(library) == ["birch", "cedar"]


def test_a_dry_run_removes_nothing(library, folder):
    before = music.files_under(library.path)
    assert library.remove(folder, dry_run=True).counts["removed"] == 3
    assert music.files_under(library.path) == before


def test_an_attachment_goes_alone_or_with_its_song(library, tmp_path):
    song = ids(library)["ash"]
    lessons = write_tunes(tmp_path, "elm", "fir")
    library.add(lessons, to=song)
    library.remove(lessons[0])
    assert len(music.melodies(library)[song]) == 2
    library.remove(song)
    with open_catalog(library.path, write=False) as catalog:
        assert (len(catalog.sources()), len(catalog.song_of_melody())) == (2, 2)


def test_an_emptied_library_takes_its_songs_back_under_their_ids(library, folder):
    before = ids(library)
    library.remove(folder)
    assert (library.info()["songs"], library.verify().ok) == (0, True)
    library.add(folder)
    assert ids(library) == before


def test_rebuild_needs_no_source_file(library, folder):
    before = music.contents(library)
    shutil.rmtree(folder)
    library.rebuild()
    assert library.rebuild(reextract=True).counts["skipped"] == 3
    assert music.contents(library) == before
    assert best(library, "cedar").title == "cedar"


def test_reextract_reads_every_file_and_keeps_the_ids(library, folder, files_read):
    before = ids(library)
    write(folder / "ash.mid", midi("elm"))
    assert library.rebuild(reextract=True, dry_run=True).counts["updated"] == 3
    assert files_read == []
    library.rebuild(reextract=True)
    assert files_read == ["ash.mid", "birch.mid", "cedar.mid"]
    assert (ids(library), best(library, "elm").title) == (before, "ash")


def test_an_interrupted_reextraction_resumes(library, files_read, monkeypatch):
    def interrupt(stage, done, total):
        if (stage, done) == ("reading", 2):
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(pipeline, "run_batches", faults.one_file_a_commit)
        Library(library, progress=interrupt).rebuild(reextract=True)
    assert best(library, "ash").title == "ash"
    counts = library.rebuild(reextract=True).counts
    assert (counts["unchanged"], counts["updated"], files_read) == (2, 1, ["cedar.mid"])
    assert library.rebuild(reextract=True).counts["updated"] == 3


def test_info_counts_the_songs_that_a_later_release_would_read_better(library, folder, monkeypatch):
    assert library.info()["songs_to_reextract"] == 0
    for module in ("store.summary", "ingest.describe", "ingest.plan"):
        monkeypatch.setattr(f"indexer.{module}.EXTRACTION", EXTRACTION + 1)
    (folder / "ash.mid").unlink()
    assert library.info()["songs_to_reextract"] == 2
    library.rebuild(reextract=True)
    assert library.info()["songs_to_reextract"] == 0
