"""The watching itself, on a clock that the tests move."""

import shutil

import pytest

from indexer.store import lock
from indexer.watch import backlog
from indexer.watch.sync import FolderSync, make_library
from indexer.watch.tree import Tree
from tests.indexer.music import ids, midi, titles, write, write_tunes


class Watching:
    def __init__(self, library, *folders):
        make_library(str(library.path))
        self.now, self.states, self.problems = 0.0, [], []
        self.sync = FolderSync(
            str(library.path),
            [str(folder) for folder in folders],
            on_state=self.states.append,
            on_problem=self.problems.append,
            clock=lambda: self.now,
        )

    def wait(self, seconds=20, step_s=1):
        for _ in range(seconds // step_s):
            self.sync.step()
            self.now += step_s
        return self.sync.state


@pytest.fixture
def watching(empty, folder):
    watching = Watching(empty, folder)
    assert watching.wait().stage == "idle"
    return watching


def test_new_changed_moved_and_deleted_files_are_reflected(watching, empty, folder):
    before = {song.title: song for song in empty.songs()}
    assert sorted(before) == ["ash", "birch", "cedar"]
    write_tunes(folder / "deep" / "down", "elm")
    write(folder / "ash.mid", midi("another tune"))
    (folder / "birch.mid").rename(folder / "deep" / "birch.mid")
    (folder / "cedar.mid").unlink()
    assert watching.wait().problem is None
    after = {song.title: song for song in empty.songs()}
    assert sorted(after) == ["ash", "birch", "elm"]
    assert after["ash"].duration_s != before["ash"].duration_s
    assert after["birch"].id == before["birch"].id
    assert after["birch"].source == str(folder / "deep" / "birch.mid")


def test_unchanged_folders_leave_the_library_alone(watching, folder, monkeypatch):
    monkeypatch.delattr("indexer.library.Library.add")
    write(folder / "notes.doc", b"not music")
    write(folder / ".hidden.mid", midi("elm"))
    assert watching.wait(4000, step_s=100).stage == "idle"


def test_a_file_that_is_being_copied_is_waited_for_and_holds_up_no_other(
    watching, empty, folder, files_read
):
    data = midi("elm")
    write_tunes(folder, "fir")
    for size in range(20, 26):
        write(folder / "elm.mid", data[:size])
        watching.wait(3)
    assert (files_read, watching.sync.state.stage) == (["fir.mid"], "waiting")
    write(folder / "elm.mid", data)
    assert watching.wait().stage == "idle"
    assert files_read == ["fir.mid", "elm.mid"] and "elm" in titles(empty)


def test_a_bad_file_is_tried_three_times_and_again_once_it_changes(
    watching, empty, folder, files_read
):
    write(folder / "elm.mid", b"MThd, and then nothing of use")
    assert "elm.mid" in watching.wait(20_000, step_s=500).problem
    write_tunes(folder, "fir")
    assert "elm.mid" in watching.wait().problem
    assert files_read == [*["elm.mid"] * 3, "fir.mid"] and len(watching.problems) == 1
    write_tunes(folder, "elm")
    assert watching.wait().problem is None and "elm" in titles(empty)


@pytest.mark.parametrize("mount_point_stays", [False, True])
def test_an_unmounted_folder_empties_nothing(empty, folder, tmp_path, mount_point_stays):
    other = write_tunes(tmp_path / "other", "elm")[0].parent
    watching = Watching(empty, folder, other)
    watching.wait()
    before = ids(empty)
    folder.rename(tmp_path / "away")
    if mount_point_stays:
        folder.mkdir()
    write_tunes(other, "fir")
    assert str(folder) in watching.wait().problem
    assert titles(empty) == ["ash", "birch", "cedar", "elm", "fir"]
    shutil.copytree(tmp_path / "away", folder, dirs_exist_ok=True)
    assert watching.wait().problem is None
    assert before.items() <= ids(empty).items()


def test_a_library_that_is_held_is_tried_again(watching, empty, folder, monkeypatch):
    monkeypatch.setattr(lock, "WAIT_S", 0)
    write_tunes(folder, "elm")
    with lock.locked(empty.path, "rebuild"):
        state = watching.wait()
    assert state.stage == "waiting" and "held by" in state.problem
    assert watching.wait(70).problem is None
    assert "elm" in titles(empty) and len(watching.problems) == 1


def test_a_large_import_is_searchable_after_each_portion(empty, folder, monkeypatch):
    monkeypatch.setattr(backlog, "PORTION_BYTES", (1, 1))
    write_tunes(folder, "elm", "fir", "gum")
    watching, sizes = Watching(empty, folder), set()
    for _ in range(12):
        watching.wait(1)
        sizes.add(len(empty.songs()))
    assert sizes == {0, 4, 6}
    reading = [(state.done, state.total) for state in watching.states if state.stage == "reading"]
    assert reading == sorted(reading) and set(reading) == {(0, 6), (4, 6), (6, 6)}


def test_a_tree_follows_links_once(folder, tmp_path):
    [outside] = write_tunes(tmp_path / "outside", "elm")
    (folder / "linked").symlink_to(outside.parent)
    (folder / "up").symlink_to(folder)
    (folder / "circle").symlink_to(folder / "circle")
    tree = Tree([str(folder)])
    assert sorted(tree.look()) == sorted(map(str, [*folder.glob("*.mid"), outside]))
    assert tree.look() == []
