import time

import psutil
import pytest

from indexer.watch import Watcher, WatchState, watcher as supervision
from schemas.errors import InputError, LibraryError
from tests.indexer.music import titles, write_tunes


def until(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def child_of(library):
    children = (child for child in psutil.Process().children() if child.status() != "zombie")
    [child] = [child for child in children if str(library.path) in child.cmdline()]
    return child


def test_it_makes_the_library_and_fills_it_from_a_process_that_may_die(empty, folder, monkeypatch):
    monkeypatch.setattr(supervision, "RESTART_S", (0, 0))
    problems = []
    write_tunes(folder, "elm")
    with Watcher(empty, [folder], exclude=["elm.*"], on_problem=problems.append) as watcher:
        assert titles(empty) == []
        assert child_of(empty).nice() >= 15
        child_of(empty).kill()
        until(lambda: watcher.state.stage == "idle")
        assert titles(empty) == ["ash", "birch", "cedar"]
        assert watcher.state == WatchState("idle")
        child = child_of(empty)
    assert not child.is_running()
    assert len(problems) == 1 and "died" in problems[0]


def test_it_refuses_a_file_for_a_folder(empty, folder):
    with pytest.raises(InputError, match="only a folder"):
        Watcher(empty, [folder / "ash.mid"]).start()
    with pytest.raises(LibraryError, match="this is a file"):
        Watcher(folder / "ash.mid", [folder]).start()
