"""Admit one process at a time to a library's database. Searches take no lock."""

import os
import platform
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from schemas.errors import LibraryError

LOCK = "writer.lock"
HOLDER = "writer.txt"

WAIT_S = 10.0
"""Long enough for another process to add a few songs; a bulk import is not waited for."""


class LockedError(LibraryError):
    """Another writer holds the library, so the same call may succeed later."""


@contextmanager
def locked(library: Path, job: str) -> Iterator[None]:
    """Hold the library. The system frees the lock when its holder dies, however that happens."""
    lock, holder = FileLock(library / LOCK), library / HOLDER
    try:
        lock.acquire(timeout=WAIT_S)
    except Timeout:
        cause = f"the library is held by {_holder(holder)}; try again when it has finished"
        raise LockedError(library, cause) from None
    try:
        with suppress(OSError):  # A full disk must not keep out the command that makes room.
            since = time.strftime("%Y-%m-%d %H:%M:%S")
            who = f"process {os.getpid()} on {platform.node()} ({job}, since {since})"
            holder.write_text(who, encoding="utf-8")
        yield
    finally:
        with suppress(OSError):
            holder.unlink()
        lock.release()


def _holder(path: Path) -> str:
    with suppress(OSError):
        return path.read_text(encoding="utf-8", errors="replace") or "another process"
    return "another process"
