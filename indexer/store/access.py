"""Take a library for one job: lock it, open its catalog, and publish what a writer leaves."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from indexer.compute import Progress
from indexer.index import KEYS_VERSION
from indexer.store.catalog import Catalog, open_catalog
from indexer.store.lock import LOCK, locked
from indexer.store.pointer import DATABASE, POINTER, NewerFormatError, current_snapshot, no_library
from indexer.store.snapshot import publish
from schemas.errors import LibraryError, os_cause


def is_library(library: Path) -> bool:
    return (library / DATABASE).exists() or (library / POINTER).exists()


@contextmanager
def opened(
    library: Path, job: str, progress: Progress, *, write: bool, create: bool = False
) -> Iterator[Catalog]:
    """The catalog. What a writer leaves in it is published at the end."""
    with (
        held(library, job, write=write, create=create),
        open_catalog(library, write=write) as catalog,
    ):
        if write and catalog.keys_version() != KEYS_VERSION:
            with catalog.transaction():
                catalog.forget_derived(KEYS_VERSION)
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
    if not (create or is_library(library)):
        raise no_library(library)
    try:
        current_snapshot(library)
    except NewerFormatError:
        raise
    except LibraryError:  # A writer mends a missing or damaged index.
        return
