"""Reach Hanauta's five packages, whose everyday names a user's own files may have too."""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("schemas", "indexer", "searcher", "webui", "tools")
"""From the bottom up: each needs only those before it."""

ROOT = Path(__file__).resolve().parents[1]


def public_name(name: str) -> object:
    """Take a name from the lowest package that offers it. The packages above may be hidden."""
    for package in PACKAGES:
        require_ours(package)
        if name in getattr(module := import_module(package), "__all__", ()):
            return getattr(module, name)
    raise AttributeError(name)


def require_ours(package: str) -> None:
    """Raise an `ImportError` that names the file or folder that hides one of the packages."""
    if package in sys.modules:
        origin = getattr(sys.modules[package], "__file__", None)
    else:
        origin = getattr(find_spec(package), "origin", None)
    if origin is None or (found := Path(origin).resolve()).parent == ROOT / package:
        return
    clash = found.parent if found.stem == "__init__" else found
    remedy = "rename it, or work in another folder"
    raise ImportError(f"{clash}: this hides Hanauta's own `{package}` package; {remedy}")
