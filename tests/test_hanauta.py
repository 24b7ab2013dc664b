"""The `hanauta` package, as a program or a shell in a user's own folder meets it."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import pytest

import hanauta


@pytest.fixture
def python(tmp_path):
    """Run Python in `tmp_path`."""
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    return lambda *args: subprocess.run(
        [sys.executable, *args], cwd=tmp_path, env=environment, capture_output=True, text=True
    )


def test_it_offers_the_public_names_of_every_package():
    packages = map(importlib.import_module, ("schemas", "indexer", "searcher", "webui"))
    public = {name: getattr(package, name) for package in packages for name in package.__all__}
    assert {name: getattr(hanauta, name) for name in dir(hanauta)} == public
    assert not hasattr(hanauta, "Libary")


def test_it_runs_as_a_module(python):
    assert python("-m", "hanauta", "--help").stdout.startswith("Usage: hanauta [OPTIONS] COMMAND")


def test_a_name_brings_only_its_own_imports(python):
    script = "from hanauta import Searcher; import sys; print(*sys.modules)"
    assert {"duckdb", "flask", "searcher"} & set(python("-c", script).stdout.split()) == {
        "searcher"
    }


@pytest.mark.parametrize("clash", ["schemas.py", "tools/__init__.py", "indexer.py"])
def test_the_command_names_a_file_that_hides_a_package(clash, python, tmp_path):
    (tmp_path / clash).parent.mkdir(exist_ok=True)
    (tmp_path / clash).write_text("raise SystemExit('the user’s file was run')")
    done = python("-m", "hanauta", "list")
    [line] = done.stderr.splitlines()
    assert line.startswith(f"hanauta: {tmp_path / clash.split('/')[0]}: this hides Hanauta's own")
    assert done.returncode == 1


@pytest.mark.parametrize("before", ["", "import schemas;"])
def test_an_import_names_a_file_that_hides_a_package(before, python, tmp_path):
    (tmp_path / "schemas.py").touch()
    last = python("-c", f"{before}from hanauta import Searcher").stderr.splitlines()[-1]
    assert last.startswith(f"ImportError: {tmp_path / 'schemas.py'}: this hides")


def test_files_that_hide_nothing_needed_are_no_hindrance(python, tmp_path):
    (tmp_path / "tools.py").touch()
    (tmp_path / "schemas").mkdir()  # Of data: a folder that is no package gives way to ours.
    assert python("-c", "from hanauta import Song; print(Song.__name__)").stdout == "Song\n"
