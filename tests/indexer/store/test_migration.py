"""A library of format 1 becomes one of format 2, wherever a kill meets it."""

from schemas.migrations import FORMAT_VERSION
from tests.indexer import music
from tests.indexer.store.fixture import FIXTURES
from tests.indexer.store.test_crashes import killed_copies


def test_a_kill_in_mid_migration_loses_nothing(copy_of, tmp_path, child_env):
    old = copy_of(FIXTURES / "household-v1")
    before = music.contents(old)
    nothing = tmp_path / "nothing"
    nothing.mkdir()
    for killed in killed_copies(old, tmp_path / "killed", child_env, "add", nothing):
        assert music.contents(killed) == before, killed
        assert killed.verify().ok, killed
        killed.add(nothing)
        assert (killed.info()["format_version"], music.contents(killed)) == (FORMAT_VERSION, before)
