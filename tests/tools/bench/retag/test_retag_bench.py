import json

from tests.indexer.music import cover, write


def test_retagged_recordings_are_counted(hanauta, tmp_path):
    for seed in ("ash", "elm"):
        write(tmp_path / f"{seed}.wav", cover(seed))
    write(tmp_path / "broken.mp3", b"no sound")
    figures = json.loads(hanauta("bench", "retag", tmp_path, "--json").stdout)
    assert [figures[name] for name in ("recordings", "songs", "retagged_under_same_id")] == [2] * 3
