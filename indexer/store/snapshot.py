"""Write the database out as an immutable snapshot, and switch searches over to it."""

import json
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from indexer.compute import Progress
from indexer.files import flush, replace_durably
from indexer.index import Index, write_index
from indexer.store.catalog import Catalog
from indexer.store.checksums import check_snapshot, seal_snapshot
from indexer.store.covers import clear_covers
from indexer.store.grouping import regroup
from indexer.store.pointer import POINTER, SNAPSHOT_NAME, SNAPSHOTS, current_snapshot
from schemas.errors import LibraryError
from schemas.melody import Melody
from schemas.migrations import FORMAT_VERSION


def publish(library: Path, catalog: Catalog, progress: Progress) -> None:
    """Make sure that the current snapshot is sound and holds what the database holds."""
    _clear_old_snapshots(library)
    base = _sound_base(library, catalog)
    if base is not None and base.is_current and not catalog.has_unpublished():
        return
    folder = library / SNAPSHOTS / secrets.token_hex(8)
    folder.mkdir(parents=True)
    try:
        _write(folder, catalog, base, progress)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    _switch(library, folder)
    _clear_old_snapshots(library)
    clear_covers(library, catalog.covers())
    catalog.mark_published(folder.name)


def _sound_base(library: Path, catalog: Catalog) -> Index | None:
    """The current snapshot, if it is undamaged and this very database published it.

    After a database is restored from a backup, its melody ids mean other melodies.
    """
    with suppress(LibraryError):
        folder = current_snapshot(library)
        if folder.name == catalog.last_snapshot() and not check_snapshot(folder):
            return Index(folder)
    return None


def _write(folder: Path, catalog: Catalog, base: Index | None, progress: Progress) -> None:
    def load(ids: Sequence[int]) -> Iterator[tuple[int, Melody]]:
        for done, loaded in enumerate(catalog.melodies(ids), start=1):
            progress("indexing", done, len(ids))
            yield loaded

    write_index(
        folder,
        catalog.songs(),
        catalog.song_of_melody(),
        load,
        base=base,
        lyrics=catalog.lyrics(),
        extractions=catalog.extractions(),
        group=lambda index: regroup(index, catalog, progress),
    )
    seal_snapshot(folder)
    flush(folder.parent)


def _switch(library: Path, folder: Path) -> None:
    draft = (library / POINTER).with_suffix(".draft")
    pointer = {"format_version": FORMAT_VERSION, "snapshot": folder.name}
    draft.write_text(json.dumps(pointer) + "\n", encoding="utf-8")
    replace_durably(draft, library / POINTER)


def _clear_old_snapshots(library: Path) -> None:
    """Delete those that were replaced, and those that a killed writer left unfinished.

    A search that has one open keeps its memory map. Where the system forbids deleting such a
    file, a later writer tries again.
    """
    current = None
    with suppress(LibraryError):
        current = current_snapshot(library)
    for folder in (library / SNAPSHOTS).glob("*"):
        if SNAPSHOT_NAME.fullmatch(folder.name) and folder != current:
            shutil.rmtree(folder, ignore_errors=True)
