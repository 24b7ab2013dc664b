"""A library of an earlier format becomes one of today's, wherever a kill meets it."""

import pytest

from schemas.migrations import FORMAT_VERSION
from tests.indexer import music
from tests.indexer.store.fixture import FIXTURES
from tests.indexer.store.test_crashes import killed_copies


@pytest.mark.parametrize("kept", ["household-v1", "household-v2"])
def test_a_kill_in_mid_migration_loses_nothing(kept, copy_of, tmp_path, child_env):
    old = copy_of(FIXTURES / kept)
    before, hums = music.contents(old), old.hums()
    nothing = tmp_path / "nothing"
    nothing.mkdir()
    for killed in killed_copies(old, tmp_path / "killed", child_env, "add", nothing):
        assert music.contents(killed) == before, killed
        assert killed.verify().ok, killed
        killed.add(nothing)
        assert (killed.info()["format_version"], music.contents(killed)) == (FORMAT_VERSION, before)
        assert killed.hums() == hums != []
