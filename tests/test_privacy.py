"""Hanauta sends nothing, and so must not let ONNX Runtime prepare to."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.indexer.music import cover, write

GUARD = """
import os, sys

class Guard:
    '''Notes each load of the runtime, and stops one that would come with telemetry.'''

    def find_spec(self, name, *_):
        if name == "onnxruntime":
            switch = os.environ.get("ORT_DISABLE_TELEMETRY")
            with open("loads", "a") as loads:
                print(switch, file=loads)
            if switch != "1":
                os._exit(3)

sys.meta_path.insert(0, Guard())
"""


@pytest.mark.parametrize(
    "words",
    [
        ["-c", "import hanauta; assert not hanauta.Library('library').add('song.wav').failed"],
        ["-m", "hanauta", "melody", "song.wav"],
    ],
    ids=["a worker of the Python API", "a command"],
)
def test_an_empty_home_stays_empty(words, tmp_path):
    write(tmp_path / "song.wav", cover("elm"))
    guard = write(tmp_path / "guard" / "sitecustomize.py", GUARD.encode())
    (home := tmp_path / "home").mkdir()
    # Nothing else is passed on: the runtime also holds still where it sees signs of CI.
    search_path = os.pathsep.join(map(str, (guard.parent, Path(__file__).parents[1])))
    environment = {"HOME": str(home), "PYTHONPATH": search_path}
    subprocess.run([sys.executable, *words], cwd=tmp_path, env=environment, check=True)
    assert set((tmp_path / "loads").read_text().split()) == {"1"}
    assert list(home.iterdir()) == []
