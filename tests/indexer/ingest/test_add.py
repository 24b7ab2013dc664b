import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from indexer import Library
from indexer.ingest import batches, pipeline
from indexer.vocal.methods import METHODS
from schemas import InputError, LibraryError
from schemas.melody import Kind, Melody
from schemas.song import Piece
from tests.indexer import music
from tests.indexer.music import best, ids, midi, statuses, titles, write, write_tunes
from tools.demo.synth import wav_bytes

ULTRASTAR = (
    b"#TITLE:Karaoke\n#ARTIST:Us\n#MP3:track.wav\n#BPM:120\n#GAP:0\n"
    + b"".join(b": %d 4 %d la\n" % (4 * beat, beat % 7) for beat in range(24))
    + b"E\n"
)


def book(*names):
    tune = "X:{0}\nT:{1}\nL:1/4\nK:C\nCDEF|GABc|{2}4|\n\n"
    return "".join(tune.format(n, name, name[0]) for n, name in enumerate(names, 1)).encode()


def test_added_songs_are_listed_and_found(library, folder):
    assert [(song.title, song.source) for song in library.songs()] == [
        (name, str(folder / f"{name}.mid")) for name in ("ash", "birch", "cedar")
    ]
    assert best(library, "birch").id == ids(library)["birch"]


def test_only_new_and_changed_files_are_read(library, folder, files_read):
    before = ids(library)
    os.utime(folder / "ash.mid", (0, 0))
    write(folder / "birch.mid", midi("another birch"))
    write_tunes(folder, "dogwood")
    assert statuses(library.add(folder)) == {
        "ash.mid": "unchanged",
        "birch.mid": "updated",
        "cedar.mid": "unchanged",
        "dogwood.mid": "added",
    }
    assert files_read == ["birch.mid", "dogwood.mid"]
    assert before.items() < ids(library).items()
    assert best(library, "another birch").id == before["birch"]
    assert len(music.melodies(library)[before["birch"]]) == 1


def test_an_add_with_nothing_new_publishes_nothing(library, folder):
    before = music.files_under(library.path)
    library.add(folder)
    assert music.files_under(library.path) == before


def test_a_moved_file_keeps_its_id_and_is_not_read(library, folder, files_read):
    before = ids(library)
    moved = folder.rename(folder.with_name("elsewhere"))
    (moved / "ash.mid").rename(moved / "rowan.mid")
    assert library.add(moved).counts["moved"] == 3
    assert files_read == []
    before["rowan"] = before.pop("ash")
    assert ids(library) == before
    assert best(library, "ash").source == str(moved / "rowan.mid")


def test_ids_follow_the_content_when_files_take_each_others_names(library, folder):
    before = ids(library)
    (folder / "birch.mid").rename(folder / "dogwood.mid")
    (folder / "ash.mid").rename(folder / "birch.mid")
    write(folder / "ash.mid", midi("a new ash"))
    library.add(folder)
    after = ids(library)
    assert (after["dogwood"], after["birch"]) == (before["birch"], before["ash"])
    assert after["ash"] not in before.values()


def test_a_file_moved_over_another_takes_its_song_along(library, folder):
    before = ids(library)
    (folder / "ash.mid").replace(folder / "birch.mid")
    library.add(folder)
    assert ids(library) == {"birch": before["ash"], "cedar": before["cedar"]}
    assert [song.id for song in library.missing()] == [before["birch"]]


def test_a_copy_is_a_song_of_its_own(library, folder):
    write(folder / "again" / "ash.mid", midi("ash"))
    assert library.add(folder).counts["added"] == 1
    assert len({song.id for song in library.songs()}) == 4


def test_a_file_has_the_same_id_in_any_library(library, folder, tmp_path):
    other = Library(tmp_path / "other")
    other.add(shutil.copytree(folder, tmp_path / "there") / "cedar.mid")
    assert ids(other) == {"cedar": ids(library)["cedar"]}


def test_a_file_that_turns_bad_keeps_its_song(library, folder):
    write(folder / "ash.mid", b"no longer music")
    assert statuses(library.add(folder))["ash.mid"] == "failed"
    assert best(library, "ash").title == "ash"


def test_the_tunes_of_a_book_keep_their_ids(empty, tmp_path):
    path = write(tmp_path / "book.abc", book("Air", "Ballad", "Carol"))
    empty.add(path)
    before = ids(empty)
    write(path, book("Dance", "Elegy", "Air", "Carol"))
    empty.add(path)
    after = ids(empty)
    assert list(after) == ["Dance", "Elegy", "Air", "Carol"]
    assert after.items() & before.items() == {(t, before[t]) for t in ("Air", "Carol")}
    assert before["Ballad"] not in after.values()
    assert empty.verify().ok


def test_the_recording_of_a_karaoke_file_is_no_second_song(empty, tmp_path, files_read):
    write(tmp_path / "old" / "song.txt", ULTRASTAR)
    write(tmp_path / "old" / "track.wav", music.cover("ash"))
    assert statuses(empty.add(tmp_path / "old")) == {"song.txt": "added", "track.wav": "skipped"}
    empty.add((tmp_path / "old").rename(tmp_path / "new"))
    assert files_read == ["song.txt"]
    assert [song.audio for song in empty.songs()] == [str(tmp_path / "new" / "track.wav")]


def test_a_karaoke_file_takes_up_the_files_that_it_names_when_they_come(
    empty, tmp_path, files_read
):
    header = "#VIDEO:Fähre.mp4\n#VOCALS:voc.wav\n".encode()
    empty.add(write(tmp_path / "old" / "song.txt", header + ULTRASTAR))
    for name in ("TRACK.wav", "Fa\u0308hre.mp4", "voc.wav"):
        write(tmp_path / "old" / name, music.cover("ash"))
    assert empty.add(tmp_path / "old").counts["skipped"] == 3
    assert empty.add((tmp_path / "old").rename(tmp_path / "new")).counts["skipped"] == 3
    assert files_read == ["song.txt", "song.txt"]
    assert [song.audio for song in empty.songs()] == [str(tmp_path / "new" / "TRACK.wav")]


def test_a_karaoke_song_in_an_archive_has_its_recording(empty, tmp_path):
    files = {"s/song.txt": ULTRASTAR, "s/track.wav": music.cover("ash")}
    empty.add(path := write(tmp_path / "a.zip", music.zipped(files)))
    assert [(song.title, song.audio) for song in empty.songs()] == [
        ("Karaoke", f"{path}/s/track.wav")
    ]


def test_a_bad_tune_of_a_book_fails_alone(empty, tmp_path):
    report = empty.add(write(tmp_path / "book.abc", book("Air", "Ballad") + b"X:3\nT:Torn\n"))
    [failure] = report.failed
    assert "X:3" in failure.reason and "Torn" in failure.reason
    assert (report.counts["added"], titles(empty)) == (1, ["Air", "Ballad"])


def test_a_recording_is_read_again_only_for_another_method(library, folder, files_read):
    path = write(folder / "take.wav", music.cover("elm"))
    library.add(folder)
    song = ids(library)["take"]
    assert best(library, "elm").id == song
    assert statuses(library.add(folder, method=METHODS[1]))["take.wav"] == "updated"
    library.add(folder, method=METHODS[1])
    library.add(path.rename(folder / "take2.wav"))
    assert files_read == ["take.wav", "take.wav"]
    assert (library.songs()[-1].id, library.songs()[-1].audio) == (song, str(folder / "take2.wav"))


def test_a_song_learns_a_hum_a_cover_and_a_score(library, folder):
    song = ids(library)["ash"]
    lessons = {"hum.wav": music.hum("elm"), "cover.wav": music.cover("fir"), "x.mid": midi("gum")}
    paths = [write(folder / name, data) for name, data in lessons.items()]
    assert library.add(paths, to=song).counts["added"] == 3
    assert library.add(paths, to=song).counts["unchanged"] == 3
    assert library.add(folder).counts["skipped"] == 3

    write(folder / "ash.mid", midi("a new ash"))
    library.add(folder / "ash.mid")
    own, *learnt = music.melodies(library)[song]
    assert np.array_equal(own.notes[:5], music.opening("a new ash")[:5])
    assert sorted(melody.kind for melody in learnt) == [Kind.HUM, Kind.RECORDING, Kind.SCORE]
    assert [best(library, seed).id for seed in ("elm", "fir", "gum")] == [song] * 3
    assert titles(library) == ["ash", "birch", "cedar"]


def test_a_new_lesson_under_an_old_name_is_one_more(library, tmp_path):
    song = ids(library)["ash"]
    for seed in ("elm", "fir"):
        library.add(write(tmp_path / "lesson.mid", midi(seed)), to=song)
    library.rebuild(reextract=True)
    assert [best(library, seed).id for seed in ("elm", "fir")] == [song, song]


def test_what_cannot_be_learnt_is_refused(library, tmp_path):
    silence = write(tmp_path / "silence.wav", wav_bytes(np.zeros(40_000)))
    [failure] = library.add(silence, to=ids(library)["ash"]).failed
    assert "seconds of tune" in failure.reason
    with pytest.raises(InputError, match="nobody: no song has this id"):
        library.add(silence, to="nobody")


def test_a_dry_run_foresees_the_outcomes_and_writes_nothing(library, folder):
    write(folder / "birch.mid", midi("another birch"))
    (folder / "cedar.mid").rename(folder / "cypress.mid")
    write_tunes(folder, "dogwood")
    before = music.files_under(library.path)
    foreseen = statuses(library.add(folder, dry_run=True))
    assert music.files_under(library.path) == before
    assert foreseen == statuses(library.add(folder))


def test_neither_a_dry_run_nor_a_wrong_path_makes_a_library(empty, folder):
    assert empty.add(folder, dry_run=True).counts["added"] == 3
    assert empty.add(folder / "missing").failed[0].reason == "no such file or directory"
    assert not empty.path.exists()
    with pytest.raises(LibraryError, match="no library here"):
        empty.songs()


def test_pieces_are_added_from_memory(empty):
    def piece(seed):
        return Piece("Tune", "Someone", (Melody.from_notes(music.opening(seed, 30)),))

    assert statuses(empty.add_pieces([("a", piece("ash"))])) == {"a": "added"}
    song = ids(empty)["Tune"]
    assert statuses(empty.add_pieces([("a", piece("ash"))])) == {"a": "unchanged"}
    report = empty.add_pieces([("a", piece("elm")), ("a", piece("fir")), ("b", Piece("", "", ()))])
    assert [outcome.status for outcome in report.outcomes] == ["updated", "failed", "failed"]
    assert (best(empty, "elm").id, best(empty, "elm").source) == (song, "a")


def test_a_long_import_is_searchable_as_it_goes(library, folder, monkeypatch):
    monkeypatch.setattr(pipeline, "PUBLISH_EVERY_S", -1)
    monkeypatch.setattr(batches, "BATCH_FILES", 1)
    write_tunes(folder, "elm", "fir", "gum")
    seen = []

    def look(stage, done, total):
        if stage == "reading":
            seen.append((done, total, len(library.songs())))

    Library(library, progress=look).add(folder)
    assert seen == [(0, 3, 3), (1, 3, 3), (2, 3, 4), (3, 3, 5)]


def test_a_plain_script_can_use_the_workers(tmp_path, child_env):
    write_tunes(tmp_path / "music", *range(batches.BATCH_FILES + 2))
    script = b"from indexer import Library\nprint(Library('lib').add('music').counts['added'])\n"
    command = [sys.executable, write(tmp_path / "script.py", script)]
    run = subprocess.run(command, cwd=tmp_path, env=child_env, capture_output=True, text=True)
    assert (run.stdout, run.stderr) == (f"{batches.BATCH_FILES + 2}\n", "")
