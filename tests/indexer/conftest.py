import os
import shutil
from pathlib import Path

import pytest

from indexer import Library
from indexer.ingest import pipeline
from tests.indexer.music import write_tunes


@pytest.fixture
def folder(tmp_path):
    """Three synthetic tunes: ash, birch and cedar."""
    write_tunes(tmp_path / "music", "ash", "birch", "cedar")
    return tmp_path / "music"


@pytest.fixture
def empty(tmp_path):
    return Library(tmp_path / "library")


@pytest.fixture
def library(empty, folder):
    """A library of `folder`."""
    assert empty.add(folder).counts["added"] == 3
    return empty


@pytest.fixture
def copy_of(tmp_path):
    return lambda library, name="copy": Library(shutil.copytree(library, tmp_path / name))


@pytest.fixture
def files_read(monkeypatch):
    """The names of the files that workers extract from now on."""
    names, run_batches = [], pipeline.run_batches

    def spy(jobs, scheduler):
        names.extend(Path(job.file.path).name for job in jobs if not job.tags_only)
        return run_batches(jobs, scheduler)

    monkeypatch.setattr(pipeline, "run_batches", spy)
    return names


@pytest.fixture(scope="session")
def child_env():
    """The environment of a single-threaded process that can import these tests' helpers."""
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    return os.environ | threads | {"PYTHONPATH": str(Path(__file__).parents[2])}
