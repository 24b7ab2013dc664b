from tests.indexer.music import midi, write
from tools.bench.versions.truth import Name, Tally, tally


def test_a_group_is_mixed_by_unlike_titles_but_not_by_a_cover_or_a_misnamed_copy():
    files = {
        "a": "Ann/Rain.mid",
        "b": "Ann/Rain.1.mid",
        "c": "Ann/RAIN.2.mid",
        "d": "Bo/Rain (live).mid",
        "e": "Bo/Untitled.mid",
        "f": "Cy/Snow.mid",
        "g": "Cy/Fog.mid",
    }
    names = {song: Name.of(file) for song, file in files.items()}
    groups = dict.fromkeys("abde", "a") | dict.fromkeys("fg", "f")
    tunes = {song: song.encode() for song in files} | {"e": b"a"}
    assert tally(names, groups, tunes) == Tally(3, 2, 3, 1, groups=2, mixed=[["f", "g"]])


def test_the_command_reports_on_a_library(hanauta, tmp_path):
    for name, seed in {"Rain": 1, "Rain.1": 1, "Rain.2": 2, "Rain.3": 3}.items():
        write(tmp_path / "music" / "Ann" / f"{name}.mid", midi(seed))
    hanauta("add", tmp_path / "music", "--library", tmp_path / "library")
    lines = hanauta("bench", "versions", "--library", tmp_path / "library").stdout.splitlines()
    assert lines[3].split() == ["all", "4", "50.0%", "6", "16.7%", "1", "0.0%"]
