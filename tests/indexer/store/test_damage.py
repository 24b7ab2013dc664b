"""Damage, other formats, and library folders that have been moved or made read-only."""

import json
import os
import subprocess
import sys
import threading

import duckdb
import pytest

from indexer import Library
from indexer.index.reader import Index
from indexer.store import collection, lock, migration
from indexer.store.pointer import DATABASE, POINTER, SNAPSHOTS, current_snapshot
from schemas import LibraryError
from schemas.migrations import FORMAT_VERSION, SCRIPTS
from tests.indexer import music
from tests.indexer.music import best, midi, titles, write, write_tunes


def sql(library, statement):
    with duckdb.connect(library.path / DATABASE) as connection:
        return connection.execute(statement).fetchall()


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


def truncate(path):
    os.truncate(path, path.stat().st_size // 2)


@pytest.mark.parametrize("harm", [flip_a_bit, truncate, os.unlink])
def test_a_damaged_index_file_is_named_and_rebuilt(harm, library):
    path = max(current_snapshot(library.path).iterdir(), key=os.path.getsize)
    harm(path)
    [problem] = library.verify().problems
    assert problem.startswith(str(path)) and "hanauta rebuild" in problem
    library.rebuild()
    assert library.verify().ok
    assert best(library, "birch").title == "birch"


@pytest.mark.parametrize(
    "pointer", [b"", b"\xff", b"[]", b'{"format_version": 1, "snapshot": "../.."}', None]
)
def test_a_damaged_pointer_is_named_and_mended_by_any_writer(pointer, library, folder):
    (library.path / POINTER).unlink()
    if pointer is not None:
        write(library.path / POINTER, pointer)
    with pytest.raises(LibraryError, match="hanauta rebuild"):
        library.songs()
    assert not library.verify().ok
    library.add(folder)
    assert titles(library) == ["ash", "birch", "cedar"]


@pytest.mark.parametrize("harm", [truncate, os.unlink, lambda path: path.write_bytes(b"")])
def test_a_damaged_database_is_named_and_the_index_still_answers(harm, library, folder):
    harm(library.path / DATABASE)
    with pytest.raises(LibraryError, match=f"{DATABASE}.*backup"):
        library.rebuild()
    assert "backup" in library.verify().problems[0]
    assert best(library, "ash").title == "ash"


@pytest.mark.parametrize(
    ("statement", "flaw"),
    [
        ("DELETE FROM melodies WHERE id = 1", "a song has no melody"),
        ("UPDATE melodies SET notes = 'short' WHERE id = 1", "a melody cannot be read"),
    ],
)
def test_verify_reads_the_rows(statement, flaw, library):
    sql(library, statement)
    assert flaw in library.verify().problems[0]


def test_verify_only_warns_of_files_that_are_gone_or_changed(library, folder):
    (folder / "ash.mid").unlink()
    write(folder / "birch.mid", midi("elm"))
    os.utime(folder / "cedar.mid", (0, 0))
    health = library.verify()
    assert health.ok
    assert [warning.partition(";")[0] for warning in health.warnings] == [
        f"{folder}/ash.mid: the file is gone",
        f"{folder}/birch.mid: the file has changed",
    ]


@pytest.mark.parametrize("stated_in", [POINTER, DATABASE])
def test_a_newer_format_is_refused_untouched(stated_in, library, folder):
    if stated_in == POINTER:
        write(library.path / POINTER, json.dumps({"format_version": FORMAT_VERSION + 1}).encode())
    else:
        sql(library, "UPDATE library SET format_version = format_version + 1")
    before = music.files_under(library.path)
    attempts = [lambda: library.add(folder), lambda: library.remove(folder)]
    attempts += [library.rebuild, library.verify] + [library.songs] * (stated_in == POINTER)
    for attempt in attempts:
        with pytest.raises(LibraryError, match=r"newer.*upgrade Hanauta"):
            attempt()
    assert music.files_under(library.path) == before


@pytest.fixture
def next_release(monkeypatch, tmp_path):
    """Pretend that a release with one more migration is installed."""

    def install(script):
        path = write(tmp_path / "next.sql", script.encode())
        monkeypatch.setattr(migration, "SCRIPTS", [*SCRIPTS, path])
        for module in ("connection", "snapshot", "pointer"):
            monkeypatch.setattr(f"indexer.store.{module}.FORMAT_VERSION", FORMAT_VERSION + 1)

    return install


def test_only_a_writer_migrates_an_older_library(library, folder, next_release):
    next_release("ALTER TABLE songs ADD COLUMN mood INTEGER; UPDATE songs SET title = upper(title)")
    before = music.files_under(library.path)
    assert library.verify().ok and library.add(folder, dry_run=True).counts["unchanged"] == 3
    assert library.info()["format_version"] == FORMAT_VERSION
    assert music.files_under(library.path) == before
    library.add(folder)
    assert titles(library) == ["ASH", "BIRCH", "CEDAR"]
    assert library.info()["format_version"] == FORMAT_VERSION + 1


def test_a_failed_migration_changes_nothing(library, folder, next_release):
    next_release("DELETE FROM songs; SELECT error('it fails midway')")
    with pytest.raises(LibraryError):
        library.add(folder)
    assert sql(library, "SELECT count(*), max(format_version) FROM songs, library") == [
        (3, FORMAT_VERSION)
    ]


def test_a_database_with_free_blocks_gives_their_space_back(library, folder):
    before = music.contents(library)
    sql(library, "CREATE TABLE ballast AS SELECT random() FROM range(1000000)")
    sql(library, "CREATE TABLE last AS SELECT random() FROM range(10000); DROP TABLE ballast")
    assert (library.path / DATABASE).stat().st_size > 5_000_000
    library.add(folder)
    assert (library.path / DATABASE).stat().st_size < 1_000_000
    assert music.contents(library) == before and library.verify().ok


@pytest.mark.parametrize("name", ["鼻歌 é", "it's 100% [odd] *"])
def test_a_moved_library_is_searched_and_added_to(name, library, tmp_path):
    moved = Library(library.path.rename(tmp_path / name))
    assert best(moved, "ash").title == "ash"
    moved.add(write_tunes(tmp_path, "elm"))
    assert titles(moved) == ["ash", "birch", "cedar", "elm"]


@pytest.mark.parametrize("name", ["why?", os.fsdecode(b"caf\xe9")])
def test_a_library_at_a_path_unfit_for_the_database_is_only_searched(name, library, tmp_path):
    moved = Library(library.path.rename(tmp_path / name))
    assert best(moved, "ash").title == "ash"
    with pytest.raises(LibraryError, match="move it"):
        moved.rebuild()


def test_reading_changes_no_file_so_a_library_may_be_read_only(library):
    paths = [library.path, *library.path.rglob("*")]
    for path in paths:
        path.chmod(0o555)
    before = [path.stat().st_mtime_ns for path in paths]
    assert (best(library, "ash").title, library.info()["songs"]) == ("ash", 3)
    assert [path.stat().st_mtime_ns for path in paths] == before
    assert library.verify().ok


def test_a_second_writer_waits_for_a_brief_one(library, folder, monkeypatch):
    monkeypatch.setattr(lock, "WAIT_S", 300)
    second = threading.Thread(target=library.remove, args=[folder / "ash.mid"])
    with lock.locked(library.path, "test"):
        second.start()
        second.join(0.5)
        assert second.is_alive() and len(library.songs()) == 3
    second.join()
    assert titles(library) == ["birch", "cedar"]


def test_a_replaced_snapshot_is_cleared_but_stays_readable_where_it_is_open(library, folder):
    index, song = collection.Collection([library.path]), library.songs()[0]
    library.remove(song.id)
    assert list((library.path / SNAPSHOTS).iterdir()) == [current_snapshot(library.path)]
    assert index.notes(song.id)["pitch"][:5].tolist() == music.opening("ash")["pitch"][:5].tolist()


def test_a_reader_overtaken_by_a_writer_opens_the_next_snapshot(library, folder, monkeypatch):
    def open_too_late(snapshot):
        monkeypatch.setattr(collection, "Index", Index)
        library.remove(folder / "ash.mid")
        return Index(snapshot)

    monkeypatch.setattr(collection, "Index", open_too_late)
    assert titles(library) == ["birch", "cedar"]


def test_finding_the_snapshot_imports_nothing_slow(child_env):
    script = "import sys, indexer.store.pointer; sys.exit('duckdb' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], env=child_env, check=True)
