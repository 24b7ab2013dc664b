"""File operations that hold after a crash."""

import os
from pathlib import Path


def flush(path: Path) -> None:
    """Wait until a file, or a folder's list of names, is on the disk."""
    if os.name == "nt" and path.is_dir():  # Windows cannot open a folder, and needs no flush.
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def replace_durably(draft: Path, path: Path) -> None:
    """Rename a file so that a reader, even after a power cut, sees the old one or all the new."""
    flush(draft)
    draft.replace(path)
    flush(path.parent)


def bytes_under(folder: Path) -> int:
    """The size of a folder's files, less any that a writer deletes meanwhile."""
    total = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            try:
                total += Path(parent, name).stat().st_size
            except FileNotFoundError:
                continue
    return total
