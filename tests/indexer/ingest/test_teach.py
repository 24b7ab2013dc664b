import pytest

from indexer.files.source import Upload
from indexer.ingest import teaching
from schemas import InputError
from tests.indexer import faults, music
from tests.indexer.music import best, ids, write_tunes


@pytest.fixture
def in_this_process(monkeypatch):
    monkeypatch.setattr(teaching, "run_batches", faults.one_file_a_commit)


def test_a_hum_is_taught_once_outlasts_a_rebuild_and_can_be_taken_back(library, in_this_process):
    before, song = music.contents(library), ids(library)["birch"]
    hum = Upload("hum.wav", music.hum("elm"))
    handle = library.teach(song, hum)
    assert library.teach(song, hum.data) == handle
    library.rebuild(reextract=True)
    assert [melody.kind for melody in music.melodies(library)[song]] == ["score", "hum"]
    assert best(library, "elm").id == song
    assert not any(hum.data[-500:] in data for data in music.files_under(library.path).values())
    assert (library.unteach(handle), library.unteach(handle)) == (True, False)
    assert music.contents(library) == before


def test_only_a_taught_hum_can_be_taken_back(library, folder, tmp_path):
    [lesson] = write_tunes(tmp_path, "elm")
    library.add(lesson, to=ids(library)["ash"])
    for target in (ids(library)["ash"], folder / "ash.mid", lesson, "/", ""):
        assert not library.unteach(str(target))


def test_a_worker_refuses_what_is_no_sound(library):
    with pytest.raises(InputError, match=r"^hum\.wav: not a sound file"):
        library.teach(ids(library)["ash"], Upload("hum.wav", b"not a sound"))


def test_an_unknown_song_is_refused(library, in_this_process):
    with pytest.raises(InputError, match="nobody: no song has this id"):
        library.teach("nobody", Upload("hum.wav", music.hum("elm")))
