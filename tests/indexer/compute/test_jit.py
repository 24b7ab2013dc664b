"""What a command says about compiling, shown on two small kernels."""

import subprocess
import sys

import pytest

from indexer.compute.jit import COMPILING, NO_CACHE

SCRIPT = """
import click
from tools import cli

@click.command()
def command():
    import kernels
    print(kernels.double(kernels.square(3)))

cli.cli = command
cli.main()
"""

KERNELS = """
from indexer.compute import kernel

@kernel
def square(x):
    return x * x

@kernel
def double(x):
    return 2 * x
"""


@pytest.fixture
def run(tmp_path, child_env):
    """Run the script. The home is no folder, so that even root can keep no cache in it."""
    (tmp_path / "kernels.py").write_text(KERNELS)
    kept = {name: child_env[name] for name in ("PYTHONPATH", "OPENBLAS_NUM_THREADS")}

    def output(**variables):
        environment = kept | {"HOME": str(tmp_path / "kernels.py")} | variables
        command = [sys.executable, "-c", SCRIPT]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        return done.stdout, done.stderr

    return output


def test_only_the_first_run_says_that_it_compiles(run):
    assert run() == ("18\n", f"hanauta: {COMPILING}\n")
    assert run() == ("18\n", "")


def test_without_a_cache_it_runs_and_says_how_to_give_it_one(run, tmp_path):
    (tmp_path / "__pycache__").touch()
    assert run() == ("18\n", f"hanauta: {NO_CACHE}\n")
    assert run(NUMBA_CACHE_DIR=str(tmp_path / "cache")) == ("18\n", f"hanauta: {COMPILING}\n")


@pytest.mark.parametrize("module", ["points", "moved"])
def test_a_cache_that_names_a_type_of_an_earlier_release_is_replaced(run, tmp_path, module):
    for home, name in (("points", "Old"), (module, "Newer")):
        (tmp_path / "points.py").unlink(missing_ok=True)
        (tmp_path / f"{home}.py").write_text(
            f"from collections import namedtuple\n{name} = namedtuple('{name}', 'x')\n"
        )
        (tmp_path / "kernels.py").write_text(
            f"from indexer.compute import kernel\nfrom {home} import {name} as square\n"
            "@kernel\ndef double(point):\n    return 2 * point.x\n"
        )
        assert run()[0] == "6\n"
