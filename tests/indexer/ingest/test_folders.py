import os
import resource
import subprocess
import sys
from pathlib import Path

from indexer.files.source import read_bytes
from schemas.limits import MAX_RECORDING_BYTES, MAX_SCORE_BYTES
from tests.indexer import music
from tests.indexer.music import best, midi, statuses, titles, write, zipped

LATIN_1_NAME = os.fsdecode(b"caf\xe9.mid")


def test_nothing_in_a_folder_stops_a_run(empty, folder):
    for name in ("cover.jpg", "list.m3u", "license.txt", "._ash.mid", ".git/hidden.mid"):
        write(folder / name, b"Not music.\n")
    write(folder / "LOUD.MID", midi("loud"))
    write(folder / "deep" / "er" / LATIN_1_NAME, midi("cafe"))
    write(folder / "broken.mid", b"MThd")
    write(folder / "empty.mid", b"")
    os.mkfifo(folder / "pipe.mp3")
    links = {"loop": ".", "self.mid": "self.mid", "gone.mid": "nowhere", "alias.mid": "ash.mid"}
    for name, target in links.items():
        (folder / name).symlink_to(target)

    report = empty.add([folder, folder / "ash.mid", folder / "loop"])

    assert titles(empty) == ["LOUD", "ash", "birch", "caf\ufffd", "cedar"]
    assert [Path(outcome.subject).name for outcome in report.failed] == ["broken.mid", "empty.mid"]
    assert {Path(o.subject).name: o.reason for o in report.outcomes if o.status == "skipped"} == {
        "._ash.mid": "hidden",
        ".git": "hidden",
        "alias.mid": "a link to a file that is read already",
        "cover.jpg": "neither a recording nor a score",
        "gone.mid": "a broken link",
        "license.txt": "neither a recording nor a score",
        "list.m3u": "neither a recording nor a score",
        "pipe.mp3": "not a file",
        "self.mid": "a broken link",
    }


def test_a_name_that_is_not_utf_8_is_kept_byte_for_byte(empty, tmp_path):
    path = write(tmp_path / LATIN_1_NAME, midi("cafe"))
    empty.add(path)
    assert best(empty, "cafe").source == str(path)
    assert empty.add(path).counts["unchanged"] == 1
    assert empty.remove(path).counts["removed"] == 1


def test_a_file_given_by_name_is_read_whatever_its_name(empty, tmp_path):
    empty.add([write(tmp_path / ".tune.mid", midi("ash")), write(tmp_path / "raw", midi("elm"))])
    assert titles(empty) == [".tune", "raw"]


def test_a_folder_reached_through_a_link_is_the_same_folder(library, folder, tmp_path):
    (tmp_path / "shortcut").symlink_to(folder)
    assert library.add(tmp_path / "shortcut").counts["unchanged"] == 3
    assert library.add(tmp_path / "shortcut" / "ash.mid").counts["unchanged"] == 1


def test_files_past_a_limit_are_refused_under_a_cap_on_memory_and_time(folder, child_env):
    for name, size in {"huge.mid": MAX_SCORE_BYTES, "huge.wav": MAX_RECORDING_BYTES}.items():
        os.truncate(write(folder / name, midi("ash") if "mid" in name else b"RIFF"), size + 1)
    one_note_for_days = b"\x00\x90\x3c\x40\xff\xff\xff\x7f\x80\x3c\x00\x00\xff\x2f\x00"
    header = b"MThd\0\0\0\6\0\0\0\1\0\4MTrk" + len(one_note_for_days).to_bytes(4)
    write(folder / "endless.mid", header + one_note_for_days)

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    command = [sys.executable, "-m", "tools", "add", folder, "--library", folder.parent / "library"]
    run = subprocess.run(command, env=child_env, preexec_fn=cap, capture_output=True, text=True)

    assert (run.returncode, run.stdout) == (1, "3 added, 3 failed\n")
    assert sorted(run.stderr.splitlines()) == [
        f"hanauta: {folder}/endless.mid: longer than the limit of 240 minutes",
        f"hanauta: {folder}/huge.mid: larger than the limit of 32 MB",
        f"hanauta: {folder}/huge.wav: larger than the limit of 50,000 MB",
    ]


def test_dots_and_signs_hide_only_what_systems_hide(empty, tmp_path):
    read = [
        "...And Then/a",
        "..b",
        ".38 Steps/c",
        "#1 Hits/d",
        "$ong/e",
        "@Home/f",
        "Recycler Blues",
    ]
    passed = [
        ".cache/g",
        "._...h",
        "$Recycle.Bin/S-1/i",
        "x/RECYCLER/j",
        "Recycled/k",
        "#recycle/l",
    ]
    passed += ["x/y/@eaDir/m", "#snapshot/n", "@Recycle/o", "@Recently-Snapshot/p", ".@__thumb/q"]
    passed += ["System Volume Information/r", "Network Recycle Bin 1/s"]
    for name in read + passed:
        write(tmp_path / "drive" / f"{name}.mid", midi("ash"))
    report = empty.add(tmp_path / "drive", dry_run=True)
    added = {outcome.subject for outcome in report.outcomes if outcome.status == "added"}
    assert added == {f"{tmp_path}/drive/{name}.mid" for name in read}


def test_archives_are_walked_as_folders(empty, tmp_path, files_read):
    karaoke = zipped({"Elm.wav": music.cover("elm"), "Elm.cdg": b"?", "__MACOSX/._Elm.wav": b"?"})
    tunes = {"Velm/Ash.mid": midi("ash"), "bad.mid": b"MThd", "Elm.zip": karaoke, "x.zip": b"PK"}
    path = write(tmp_path / "music" / "set.zip", zipped(tunes))
    write(tmp_path / "music" / "photos.zip", zipped({"a.jpg": b"?"}))
    write(tmp_path / "music" / "torn.zip", karaoke[:999])
    report = empty.add(path.parent)
    assert [failure.subject for failure in report.failed] == [
        f"{path}/x.zip",
        f"{path.parent}/torn.zip",
        f"{path}/bad.mid",
    ]
    assert statuses(report)["photos.zip"] == "skipped"
    assert [best(empty, seed).title for seed in ("ash", "elm")] == ["Ash", "Elm"]

    files_read.clear()
    assert empty.add(moved := path.rename(tmp_path / "moved.zip")).counts["moved"] == 2
    elm, ash = empty.songs()
    assert (files_read, ash.artist, ash.source) == (["bad.mid"], "Velm", f"{moved}/Velm/Ash.mid")
    assert read_bytes(elm.audio, max_bytes=MAX_SCORE_BYTES) == music.cover("elm")
    assert empty.verify().warnings == ()
    assert empty.remove(moved).counts["removed"] == 2
