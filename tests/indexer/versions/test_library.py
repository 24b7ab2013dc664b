"""Groups as a library keeps them, on synthetic tunes but for the last test."""

import json
from pathlib import Path

import numpy as np
import pytest

from indexer.files.source import Upload
from indexer.scores.read import read_score
from indexer.versions import linker
from schemas.melody import Kind
from tests.indexer.music import hum, ids, midi, write
from tests.indexer.versions.tunes import BLUES, as_heard, in_turn, live, moved, piece, tune


def groups(library):
    return sorted(sorted(song.title for song in songs) for songs in library.versions())


def test_groups_follow_add_change_and_remove(library, folder):
    assert groups(library) == []
    copy = write(folder / "unrelated name.mid", midi("ash"))
    library.add(folder)
    assert groups(library) == [["ash", "unrelated name"]]
    assert {song.group for song in library.versions()[0]} == {ids(library)["ash"]}
    write(copy, midi("birch"))
    library.add(folder)
    assert groups(library) == [["birch", "unrelated name"]]
    library.remove(folder / "birch.mid")
    assert groups(library) == []
    assert all(song.group == song.id for song in library.songs())


def test_versions_are_grouped_and_neither_a_medley_nor_a_backing_joins_tunes(empty):
    a, b, backing = tune("a"), tune("b"), tune("backing")
    empty.add_pieces(
        [
            piece("a", a, backing, BLUES),
            piece("a heard", as_heard(a), kind=Kind.RECORDING),
            piece("b", b, backing, BLUES),
            piece("medley", in_turn(a, b)),
        ]
    )
    empty.add_pieces([piece("a live", live(a)), piece("b beneath", BLUES, moved(b, -5, 0.6))])
    assert groups(empty) == [["a", "a heard", "a live"], ["b", "b beneath"]]


def test_a_group_outlasts_the_song_that_held_it_together(empty, monkeypatch):
    monkeypatch.setattr(linker, "ENOUGH_LINKS", 1)
    empty.add_pieces([piece(title, moved(tune(0), key, 1)) for key, title in enumerate("abcd")])
    empty.remove(ids(empty)["a"])
    assert groups(empty) == [["b", "c", "d"]]


def test_a_hum_taught_to_the_wrong_song_joins_nothing(empty):
    opening = tune("ash")[tune("ash")["onset_s"] < 8]
    empty.add_pieces([piece("ash", opening), piece("birch", tune("birch"))])
    empty.teach(ids(empty)["birch"], Upload("hum.wav", hum("ash")))
    empty.rebuild()
    assert groups(empty) == []


def test_an_admin_joins_and_parts_for_good(library, folder, hanauta):
    for name in ("ash 2", "ash 3"):
        write(folder / f"{name}.mid", midi("ash"))
    library.add(folder)
    id_of = ids(library)

    def versions(*args):
        args = (id_of.get(arg, arg) for arg in args)
        lines = hanauta("versions", *args, "--library", library.path, "--json").stdout.splitlines()
        return [sorted(song["title"] for song in json.loads(line)["songs"]) for line in lines]

    assert versions("part", "ash 2") == [["ash 2"]]
    assert versions("join", "birch", "cedar") == [["birch", "cedar"]]
    library.rebuild(reextract=True)
    assert versions() == [["ash", "ash 3"], ["birch", "cedar"]]
    assert versions("CEDAR") == versions("birch") == [["birch", "cedar"]]
    assert versions("join", "ash 2", "ash") == [["ash", "ash 2", "ash 3"]]
    assert versions("part", "birch", "cedar") == [["birch"], ["cedar"]]
    table = hanauta("versions", "--library", library.path).stdout
    assert [id_ in table for id_ in (id_of["ash 3"], id_of["birch"])] == [True, False]


@pytest.mark.parametrize(
    ("args", "status", "message"),
    [(["part", "elm"], 1, "elm: no song has this id"), (["join", "elm", "elm"], 2, "at least two")],
)
def test_a_wrong_ruling_is_refused(library, hanauta, args, status, message):
    result = hanauta("versions", *args, "--library", library.path)
    assert result.exit_code == status and message in result.stderr


def test_a_library_of_format_1_says_why_it_shows_no_versions(hanauta):
    result = hanauta("versions", "--library", Path(__file__).parents[2] / "fixtures" / "library-v1")
    assert result.exit_code == 0 and "the next `hanauta add`" in result.stderr


def test_real_songs_held_four_times_make_one_group_each(empty, data):
    random = np.random.default_rng(0)
    files = sorted((data / "mir-qbsh" / "songs").glob("*.mid"))
    tunes = {file.stem: read_score(file)[0].melodies[0].notes for file in files}
    empty.add_pieces(
        piece(f"{name} {copy}", moved(notes, random.integers(-6, 7), random.uniform(0.7, 1.4)))
        for copy in range(4)
        for name, notes in tunes.items()
    )
    assert groups(empty) == [[f"{name} {copy}" for copy in range(4)] for name in tunes]
