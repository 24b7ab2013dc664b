"""Write the database out as an immutable snapshot, and switch searches over to it."""

import json
import secrets
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from indexer.compute import Progress
from indexer.files import flush, replace_durably
from indexer.index import Index, write_index
from indexer.store.annotations import write_annotations
from indexer.store.catalog import Catalog
from indexer.store.checksums import check_snapshot, seal_snapshot
from indexer.store.covers import clear_covers
from indexer.store.grouping import regroup
from indexer.store.pointer import POINTER, SNAPSHOT_NAME, SNAPSHOTS, current_snapshot
from schemas.errors import LibraryError
from schemas.melody import Melody
from schemas.migrations import FORMAT_VERSION

DRAFT_POINTER = "current.draft"


def publish(
    library: Path,
    catalog: Catalog,
    progress: Progress,
    change: Callable[[Catalog], object] = lambda _: None,
) -> None:
    """Make sure that the current snapshot is sound and holds what the database holds.

    `change` is made first, and is committed only once all that needs disk space has been written.
    """
    _clear_old_snapshots(library)
    folder, draft = library / SNAPSHOTS / secrets.token_hex(8), library / DRAFT_POINTER
    try:
        with catalog.sql.transaction():
            change(catalog)
            base = _sound_base(library, catalog)
            if base is not None and base.is_current and not catalog.has_unpublished():
                return
            folder.mkdir(parents=True)
            _write(folder, catalog, base, progress)
            pointer = {"format_version": FORMAT_VERSION, "snapshot": folder.name}
            draft.write_text(json.dumps(pointer) + "\n", encoding="utf-8")
            catalog.mark_published(folder.name)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    replace_durably(draft, library / POINTER)
    _clear_old_snapshots(library)
    clear_covers(library, catalog.covers())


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
        for done, loaded in enumerate(catalog.melodies.read(ids), start=1):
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
        attachments=catalog.melodies.attachments(),
        group=lambda index: regroup(index, catalog, progress),
    )
    write_annotations(folder, catalog)
    seal_snapshot(folder)
    flush(folder.parent)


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
