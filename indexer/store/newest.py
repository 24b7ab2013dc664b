"""Open a library's newest snapshot, even while a writer replaces it."""

from pathlib import Path

from indexer.index import Index
from indexer.store.pointer import current_snapshot
from schemas.errors import LibraryError


def open_newest(library: Path) -> Index:
    while True:
        folder = current_snapshot(library)
        try:
            return Index(folder)
        except LibraryError:
            # A writer may have cleared this snapshot away while it was being opened.
            if current_snapshot(library) == folder:
                raise
