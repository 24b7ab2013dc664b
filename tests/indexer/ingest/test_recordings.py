"""What is kept of a recording: its lines, its chapters and its tags, or that it has no tune."""

import json
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from indexer import Library, sound, vocal
from indexer.sound import probe
from indexer.store import shards_of
from schemas.melody import Kind, Melody, make_notes
from tests.indexer import music
from tests.indexer.ingest.recordings import (
    TUNE_S,
    cue_sheet,
    later_release,
    read_quickly,
    recording,
)
from tests.indexer.music import best, ids, statuses, titles, write
from tests.indexer.sound.media import encode
from tools.demo.synth import wav_bytes


def line(notes):
    written = Melody.from_notes(notes)
    strengths = np.where(np.isnan(written.candidates), 0, 0.75)
    return replace(written, kind=Kind.RECORDING, strengths=strengths)


def extract_as(monkeypatch, *lines):
    read_quickly(monkeypatch)
    monkeypatch.setattr(vocal, "read_recording", lambda p, method: sound.tagged_piece(p, *lines))


def test_each_chapter_has_every_line_with_its_strengths(empty, tmp_path, monkeypatch):
    def two_tunes(first, second):
        late = music.opening(second, 10).copy()
        late["onset_s"] += TUNE_S
        return line(np.concatenate([music.opening(first, 10), late]))

    extract_as(monkeypatch, two_tunes("ash", "elm"), two_tunes("fir", "gum"))
    chapters = [
        {"id": n, "start": n, "end": n + 1, "time_base": Fraction(TUNE_S), "metadata": {"title": t}}
        for n, t in enumerate(["Reel", "Jig"])
    ]
    tags = {"title": "Dances", "artist": "Trio", "genre": "Folk"}
    mka = encode(np.zeros((1, 8000), "f4"), "matroska", "flac", tags, rate=8000, chapters=chapters)
    empty.add(write(tmp_path / "music" / "all.mka", mka), shards=2)
    assert [(s.title, s.artist, s.album, s.track, s.genre) for s in empty.songs()] == [
        ("Reel", "Trio", "Dances", 1, "Folk"),
        ("Jig", "Trio", "Dances", 2, "Folk"),
    ]
    found = [best(empty, seed) for seed in ("ash", "fir", "elm", "gum")]
    assert [(match.title, match.overlay.melody, match.placed) for match in found] == [
        (title, melody, True) for title in ("Reel", "Jig") for melody in (0, 1)
    ]
    stored = [music.melodies(Library(shard)) for shard in shards_of([empty.path])]
    lines = [one for shard in stored for melodies in shard.values() for one in melodies]
    assert [one.strengths.max() for one in lines] == [0.75] * 4


def test_a_second_voice_keeps_only_the_guesses_near_its_notes(empty, tmp_path, monkeypatch):
    sparse = line(make_notes([0, 9], 1, [60, 62]))
    guessing = replace(sparse, candidates=np.nan_to_num(sparse.candidates, nan=55))
    extract_as(monkeypatch, guessing, guessing)
    empty.add(write(tmp_path / "take.wav", recording("ash")))
    [(main, second)] = music.melodies(empty).values()
    assert [np.isnan(one.candidates).mean() for one in (main, second)] == pytest.approx(
        [0, 0.6], abs=0.02
    )


def test_music_without_a_tune_is_listed_and_not_read_again(library, folder, files_read, hanauta):
    noise = np.random.default_rng(0).normal(0, 0.1, 3 * music.RATE)
    write(folder / "noise.wav", wav_bytes(noise, rate=music.RATE))
    assert hanauta("add", folder, "--library", library.path).exit_code == 0
    assert (statuses(library.add(folder))["noise.wav"], files_read) == ("unchanged", ["noise.wav"])
    [line] = hanauta("list", "--poor", "--json", "--library", library.path).stdout.splitlines()
    song = json.loads(line)
    assert (song["has_tune"], song["audio"]) == (False, str(folder / "noise.wav"))
    assert song["duration_s"] == pytest.approx(3, abs=0.1)
    assert (best(library, "ash").title, library.info()["songs_without_tune"]) == ("ash", 1)


@pytest.mark.parametrize(("note_s", "poor"), [(0.15, ["take"]), (0.4, [])])
def test_a_line_without_held_notes_is_poor(note_s, poor, library, folder, monkeypatch):
    onsets_s = np.arange(0, 20, 0.5)
    extract_as(monkeypatch, line(make_notes(onsets_s, note_s, 50 + onsets_s % 7)))
    library.add(write(folder / "take.wav", recording("ash")))
    assert [song.title for song in library.songs(poor=True)] == poor


def test_progress_goes_by_the_length_of_recordings(empty, tmp_path, monkeypatch):
    extract_as(monkeypatch, line(music.opening("ash")))
    for name, (seconds, rate) in {"a": (2, 48_000), "b": (9, 8000)}.items():
        write(tmp_path / "music" / f"{name}.wav", wav_bytes(np.zeros(seconds * rate), rate=rate))
    seen = []
    Library(empty, progress=lambda *state: seen.append(state)).add(tmp_path / "music")
    assert [state[1:] for state in seen if state[0] == "extracting"] == [(0, 11), (2, 11), (11, 11)]


def test_a_protected_recording_is_passed_over_as_music(empty, folder, monkeypatch):
    read_quickly(monkeypatch)
    header = probe.ASF_HEADER + (64).to_bytes(8, "little") + probe.ASF_ENCRYPTIONS[0]
    path = write(folder / "locked.wma", header)
    [outcome] = [one for one in empty.add(folder).outcomes if one.unread_music]
    assert "copy-protected" in outcome.reason and "locked" not in titles(empty)
    assert empty.add(path).failed[0].reason == outcome.reason


def test_an_earlier_default_method_gives_way_to_the_new_one(empty, folder, monkeypatch):
    methods = []
    read_quickly(monkeypatch)
    read = vocal.read_recording
    monkeypatch.setattr(
        vocal, "read_recording", lambda p, method: methods.append(method) or read(p, "")
    )
    empty.add(write(folder / "chosen.wav", recording("gum")), method="kosugi")
    write(folder / "album.wav", recording("elm", "fir"))
    empty.add([folder, write(folder / "album.cue", cue_sheet("album.wav", "Elm", "Fir"))])
    empty.teach(ids(empty)["Fir"], music.hum("oak"))
    before = ids(empty), empty.hums()
    assert empty.info()["recordings_to_reextract"] == 0

    later_release(monkeypatch, default="tsunoo")
    assert empty.info()["recordings_to_reextract"] == 2
    methods.clear()
    empty.rebuild(reextract=True)
    assert (sorted(methods), empty.info()["recordings_to_reextract"]) == (["kosugi", "tsunoo"], 0)
    assert (ids(empty), empty.hums(), best(empty, "oak").title) == (*before, "Fir")
