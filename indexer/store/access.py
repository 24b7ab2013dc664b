"""Take a library for one job: lock it, open its catalog, and publish what a writer leaves."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from indexer.compute import Progress
from indexer.store.catalog import Catalog, open_catalog
from indexer.store.lock import LOCK, locked
from indexer.store.pointer import NewerFormatError, current_snapshot, is_library, no_library
from indexer.store.shards import shard_count
from indexer.store.snapshot import publish
from schemas.errors import LibraryError, os_cause


@contextmanager
def opened(
    library: Path, job: str, progress: Progress, *, write: bool, create: bool = False
) -> Iterator[Catalog]:
    """The catalog. What a writer leaves in it is published at the end."""
    with (
        held(library, job, write=write, create=create),
        open_catalog(library, write=write) as catalog,
    ):
        yield catalog
        if write:
            publish(library, catalog, progress)


@contextmanager
def held(library: Path, job: str, *, write: bool, create: bool = False) -> Iterator[None]:
    """The library to oneself. Where it is read-only, a reader needs no lock."""
    try:
        _check_usable(library, create)
        with ExitStack() as stack:
            if write:
                library.mkdir(parents=True, exist_ok=True)
            if write or os.access(library / LOCK, os.W_OK):
                stack.enter_context(locked(library, job))
            yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = f"cannot write to the library: {os_cause(error)}; its songs are safe"
        raise LibraryError(library, cause) from error


def _check_usable(library: Path, create: bool) -> None:
    if library.is_file():
        raise LibraryError(library, "a library is a folder, and this is a file")
    if shard_count(library):
        raise LibraryError(library, "this cannot be done to a library in shards")
    if not (create or is_library(library)):
        raise no_library(library)
    try:
        current_snapshot(library)
    except NewerFormatError:
        raise
    except LibraryError:  # A writer mends a missing or damaged index.
        return
