"""Kills, a full disk and dying workers, all real."""

import os
import resource
import shutil
import signal
import subprocess
import sys

import psutil
import pytest

from indexer import Library
from indexer.ingest import batches, teaching
from indexer.store import lock
from schemas import LibraryError
from tests.indexer import faults, music
from tests.indexer.music import best, midi, statuses, titles, write, write_tunes

KILLS = int(os.environ.get("HANAUTA_TEST_KILLS", 10))
"""For each command."""


def killed_copies(library, out, env, *job):
    command = [sys.executable, "-m", faults.__name__, library, out, str(KILLS), *job]
    subprocess.run(command, env=env, check=True)
    copies = [Library(path) for path in out.glob("[0-9]*")]
    assert len(copies) == KILLS
    return copies


@pytest.mark.parametrize("command", ["add", "remove", "rebuild"])
def test_a_killed_command_loses_nothing(command, library, folder, copy_of, tmp_path, child_env):
    write_tunes(folder, "dogwood", "elm")
    write(folder / "birch.mid", midi("another birch"))
    paths = {"add": [folder], "remove": [folder / "birch.mid"], "rebuild": []}[command]

    def run(target):
        getattr(target, command)(*paths)
        return music.contents(target)

    finished = run(copy_of(library))
    for killed in killed_copies(library, tmp_path / "killed", child_env, command, *paths):
        assert killed.songs() in (library.songs(), list(finished)), killed
        assert best(killed, "cedar").title == "cedar", killed
        assert killed.verify().ok, killed
        assert run(killed) == finished, killed


def test_a_killed_first_add_can_be_run_again(empty, folder, tmp_path, child_env):
    empty.path.mkdir()
    for killed in killed_copies(empty, tmp_path / "killed", child_env, "add", folder):
        killed.add(folder)
        assert titles(killed) == ["ash", "birch", "cedar"], killed
        assert killed.verify().ok, killed


@pytest.fixture
def hanging_add(library, folder, child_env):
    """An `add` in another process, which has stored elm and fir and whose worker hangs on slow."""
    write_tunes(folder, "elm", "fir", "slow")
    script = f"import sys, {faults.__name__} as faults; faults.add_and_hang(*sys.argv[1:])"
    command = [sys.executable, "-c", script, library, folder]
    with subprocess.Popen(command, env=child_env, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert "reading 2 3\n" in process.stdout
            yield process, psutil.Process(faults.pid_that_hangs(folder))
        finally:
            process.kill()


def test_a_running_add_admits_readers_and_names_itself_to_writers(
    hanging_add, library, folder, monkeypatch
):
    monkeypatch.setattr(lock, "WAIT_S", 0.1)
    assert titles(library) == ["ash", "birch", "cedar"]
    assert (library.info()["songs"], best(library, "ash").title) == (3, "ash")
    with pytest.raises(LibraryError, match=rf"held by process {hanging_add[0].pid} on .*\(add, "):
        library.remove(folder)


def test_a_hum_is_taught_while_an_add_waits_for_its_workers(hanging_add, library, monkeypatch):
    monkeypatch.setattr(teaching, "run_batches", faults.one_file_a_commit)
    (process, worker), song = hanging_add, music.ids(library)["ash"]
    taught = library.teach(song, music.hum("oak"))
    library.add(write_tunes(library.path.parent, "yew"), to=song)
    assert best(library, "oak").id == best(library, "yew").id == song
    assert not library.remove(library.hums()[1].id).failed
    worker.kill()  # Its file is tried once more, and the `add` ends.
    assert process.wait() == 0
    assert ([hum.id for hum in library.hums()], len(library.songs())) == ([taught], 6)
    assert best(library, "oak").id == song and library.verify().ok


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_add_leaves_no_worker_and_resumes(how, hanging_add, library, folder, files_read):
    process, worker = hanging_add
    process.send_signal(how)
    process.wait()
    faults.wait_until(lambda: not faults.is_alive(worker))
    assert "lacks the last changes" in library.verify().warnings[0]
    library.add(folder)
    assert files_read == ["slow.mid"]
    assert titles(library) == ["ash", "birch", "cedar", "elm", "fir", "slow"]


def test_a_file_that_kills_its_worker_fails_alone(empty, folder, monkeypatch):
    monkeypatch.setattr(batches, "run_jobs", faults.run_jobs_or_die)
    monkeypatch.setattr(batches, "BATCH_FILES", 3)
    write_tunes(folder, "oak", "poison", "rowan", "spruce")
    report = empty.add(folder)
    assert statuses(report)["poison.mid"] == "failed"
    assert "worker" in report.failed[0].reason
    assert titles(empty) == ["ash", "birch", "cedar", "oak", "rowan", "spruce"]


@pytest.mark.parametrize("room", [0, 300, 5_000, 20_000, 60_000])
def test_a_disk_that_takes_no_more_loses_nothing(room, library, folder, child_env):
    """No file may grow past `room` bytes, which fails a write midway as a full disk does."""
    write_tunes(folder, *range(12))
    run = subprocess.run(
        [sys.executable, "-B", "-m", "tools", "add", folder, "--library", library],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        env=child_env,
        capture_output=True,
        text=True,
    )
    [line] = run.stderr.splitlines()
    assert run.returncode == 1 and line.startswith(f"hanauta: {library.path}")
    assert "damaged" not in line
    assert titles(library) == ["ash", "birch", "cedar"]
    assert best(library, "birch").title == "birch"
    assert library.verify().ok
    library.add(folder)
    assert len(library.songs()) == 15


@pytest.mark.parametrize("room", [300, 60_000, 200_000])
def test_a_hum_is_kept_only_if_teaching_it_succeeds(room, library, tmp_path, child_env):
    [lesson], song = write_tunes(tmp_path, "elm"), music.ids(library)["ash"]
    run = subprocess.run(
        [sys.executable, "-B", "-m", "tools", "add", lesson, "--to", song, "--library", library],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        env=child_env,
        capture_output=True,
    )
    library.rebuild()
    assert (run.returncode, len(library.hums())) in [(0, 1), (1, 0)]
    assert run.returncode or room > 300


def test_a_database_restored_from_a_backup_does_not_build_on_a_later_index(library, tmp_path):
    library.add(write_tunes(tmp_path / "many", *range(100)))
    backup = shutil.copy(library.path / "library.duckdb", tmp_path)
    library.add(write_tunes(tmp_path, "elm"))
    shutil.copy(backup, library.path)
    library.add(write_tunes(tmp_path, "fir"))
    assert best(library, "fir").title == "fir"
    assert "elm" not in titles(library)
