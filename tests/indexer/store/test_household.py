"""What a user could lose with a new format: ids, given titles, recordings and taught hums."""

import json
import shutil

import pytest

from tests.indexer.music import write
from tests.indexer.store.fixture import FIXTURES
from tests.indexer.store.household import sung
from tools.demo.synth import wav_bytes
from webui import create_app

KEPT = FIXTURES / "household-v1"
SONGS = [json.loads(line) for line in (KEPT / "songs.jsonl").read_text().splitlines()]
ANSWERS = {
    "ladder": "The Rungs - Ladder",
    "taught": "The Rungs - Ladder",
    "puddle": "水たまり",
    "kite": "凧 (live)",
    "moth": "night moth",
    "lantern": "lanterne \ufffdteinte",
}


@pytest.fixture
def kept(tmp_path):
    return shutil.copytree(KEPT, tmp_path / "kept")


@pytest.fixture(scope="module")
def hums(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hums")
    return {tune: write(folder / f"{tune}.wav", wav_bytes(sung(tune))) for tune in ANSWERS}


@pytest.mark.parametrize(
    "first",
    [["list"], ["info"], ["verify"], ["rebuild"], ["add", "."], ["remove", ".", "--dry-run"]],
    ids=" ".join,
)
def test_nothing_is_lost_whichever_command_comes_first(
    first, kept, hums, folder, hanauta, monkeypatch
):
    def lines(*args):
        result = hanauta(*args, "--library", kept, "--json")
        assert result.exit_code == 0, result.output
        return [json.loads(line) for line in result.stdout.splitlines()]

    monkeypatch.chdir(folder)
    # No song comes from this folder, so that removing it is an input that fails.
    assert hanauta(*first, "--library", kept).exit_code == (first[0] == "remove")
    listed = {song["id"]: song for song in lines("list")}
    assert [{field: listed[song["id"]][field] for field in song} for song in SONGS] == SONGS
    found = [answer["matches"][0]["title"] for answer in lines("search", *hums.values())]
    assert found == list(ANSWERS.values())
    assert lines("verify")[0]["ok"]


def test_songs_whose_files_are_gone_outlast_a_new_extraction(kept, hums, hanauta):
    hanauta("rebuild", "--reextract", "--library", kept)
    answer = json.loads(hanauta("search", hums["taught"], "--json", "--library", kept).stdout)
    assert answer["matches"][0]["title"] == ANSWERS["taught"]
    listed = hanauta("list", "--json", "--library", kept).stdout.splitlines()
    assert [json.loads(line)["title"] for line in listed] == [song["title"] for song in SONGS]


def test_the_server_answers_from_it_at_once(kept, hums):
    with hums["taught"].open("rb") as audio:
        reply = create_app(kept).test_client().post("/api/v1/search", data={"audio": audio})
    assert reply.json["matches"][0]["id"] == SONGS[0]["id"]
