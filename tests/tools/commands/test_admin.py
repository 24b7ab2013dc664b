"""What `add`, `list`, `info`, `remove`, `verify` and `rebuild` print, and how they exit."""

import json
import os

import pytest

from indexer.store.pointer import current_snapshot
from tests.indexer.music import midi, write, write_tunes


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HANAUTA_LIBRARY", str(tmp_path / "library"))
    write_tunes(tmp_path / "music", "ash", "birch")
    return tmp_path / "music"


@pytest.fixture
def added(hanauta, folder):
    assert hanauta("add", folder).stdout == "2 added\n"
    return folder


def json_lines(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_add_says_what_was_added_skipped_and_failed_and_why(hanauta, folder):
    for name in ("a.jpg", "b.jpg", "c.jpg", "d.jpg", ".hidden"):
        write(folder / name, b"?")
    write(folder / "empty.mid", b"")
    result = hanauta("add", folder)
    assert result.exit_code == 1
    assert result.stderr == f"hanauta: {folder}/empty.mid: the file is empty\n"
    assert result.stdout.splitlines() == [
        "skipped, hidden: .hidden",
        "skipped, neither a recording nor a score: a.jpg, b.jpg, c.jpg, and 1 more",
        "2 added, 5 skipped, 1 failed",
    ]


def test_json_of_add_and_list(hanauta, folder):
    [report] = json_lines(hanauta("add", folder / "ash.mid", "--json"))
    [song] = json_lines(hanauta("list", "--json"))
    source = str(folder / "ash.mid")
    assert report == {
        "dry_run": False,
        "added": 1,
        **dict.fromkeys(["updated", "moved", "unchanged", "removed", "rebuilt"], 0),
        **dict.fromkeys(["skipped", "failed"], 0),
        "outcomes": [{"subject": source, "status": "added", "reason": None, "songs": [song["id"]]}],
    }
    assert song.keys() >= {"id", "title", "artist", "source", "duration_s", "audio"}
    assert (song["album"], song["group"]) == (None, song["id"])
    assert (song["title"], song["artist"], song["source"]) == ("ash", None, source)


def test_list_prints_any_name_on_one_line(hanauta, added):
    hanauta("add", write(added / os.fsdecode(b"caf\xe9\n\x1b[2J.mid"), midi("elm")))
    header, *rows = hanauta("list").stdout.splitlines()
    assert header.split() == ["id", "title", "artist", "length", "source"]
    assert [row.split()[1] for row in rows] == ["ash", "birch", "caf\ufffd"]
    assert "\x1b" not in rows[2]


def test_info(hanauta, added):
    [info] = json_lines(hanauta("info", "--json"))
    lengths_s = [song["duration_s"] for song in json_lines(hanauta("list", "--json"))]
    assert (info["songs"], info["songs_with_audio"]) == (2, 0)
    assert info["duration_s"] == pytest.approx(sum(lengths_s), abs=0.1)
    assert "2 (0 with a recording)" in hanauta("info").stdout


def test_remove_and_its_dry_run(hanauta, added):
    assert hanauta("remove", added / "ash.mid", "--dry-run").stdout.splitlines() == [
        f"would be removed: {added}/ash.mid",
        "1 removed (a dry run: nothing was changed)",
    ]
    result = hanauta("remove", added / "ash.mid", "nobody")
    assert (result.exit_code, result.stdout) == (1, "1 removed, 1 failed\n")
    assert [song["title"] for song in json_lines(hanauta("list", "--json"))] == ["birch"]


def test_verify_fails_until_rebuild_mends_the_index(hanauta, added):
    for path in current_snapshot(added.with_name("library")).glob("*.faiss"):
        path.unlink()
    hanauta("rebuild", "--dry-run")
    result = hanauta("verify", "--json")
    assert (result.exit_code, json_lines(result)[0]["ok"]) == (1, False)
    assert hanauta("rebuild").exit_code == 0
    result = hanauta("verify")
    assert (result.exit_code, result.output) == (0, "the library is sound\n")


@pytest.mark.parametrize("command", ["list", "info", "verify", "rebuild", "remove x"])
def test_a_missing_library_is_named_and_not_made(command, hanauta, folder):
    result = hanauta(*command.split())
    assert result.exit_code == 1 and "library: no library here" in result.stderr
    assert not folder.with_name("library").exists()


@pytest.mark.parametrize(
    "words",
    ["add", "add --to x --metadata y", "add x --method y", "remove", "rebuild --scheduler x"],
)
def test_wrong_usage(words, hanauta):
    assert hanauta(*words.split()).exit_code == 2


def test_music_that_was_passed_over_is_counted_by_kind_with_advice(hanauta, folder):
    for name in ("a.sib", "b.sib", "c.MUSX", "d.sib", "e.m4p"):
        write(folder / name, b"?")
    assert hanauta("add", folder).stdout.splitlines() == [
        "passed over 4 files of music (a.sib, b.sib, c.MUSX, and 1 more): "
        "a Sibelius, Finale or Dorico file; export it as MusicXML or MIDI",
        "passed over 1 file of music (e.m4p): "
        "a copy-protected recording; add a copy without the protection",
        "2 added, 5 skipped",
    ]


def test_list_finds_words_and_add_prunes(hanauta, added):
    assert [song["title"] for song in json_lines(hanauta("list", "Brich", "--json"))] == ["birch"]
    (added / "birch.mid").unlink()
    assert hanauta("add", added, "--prune").stdout == "1 unchanged, 1 removed\n"
    assert hanauta("list", "birch").stderr == "hanauta: no song has these words: birch\n"
