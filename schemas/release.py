"""Which Hanauta this is."""

import hashlib
from functools import cache
from pathlib import Path

VERSION = "0.2.0"

ROOT = Path(__file__).parents[1]
PACKAGES = ("schemas", "indexer", "searcher")
"""Those that decide what is stored, and what is found."""
TEXT_SUFFIXES, MODEL_SUFFIXES = (".py", ".sql"), (".npz", ".onnx")


@cache
def release() -> str:
    """The version and a digest of the code and models, such as `0.2.0+1f0c9a7e`.

    The digest tells two commits apart where nobody has raised the version between them.
    """
    digest = hashlib.sha256()
    paths = (path for package in PACKAGES for path in (ROOT / package).rglob("*"))
    for name, path in sorted((path.relative_to(ROOT).as_posix(), path) for path in paths):
        if path.suffix in TEXT_SUFFIXES:  # A checkout on Windows may have other line ends.
            digest.update(name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
        elif path.suffix in MODEL_SUFFIXES:
            digest.update(name.encode() + path.read_bytes())
    return f"{VERSION}+{digest.hexdigest()[:8]}"
