"""Check a library from end to end, without changing it."""

from collections.abc import Iterator
from pathlib import Path

from indexer.compute import Progress
from indexer.files import digest_of, stamp_of
from indexer.index import Index
from indexer.store.access import held
from indexer.store.catalog import Catalog, open_catalog
from indexer.store.checksums import check_snapshot
from indexer.store.lock import database_locked
from indexer.store.pointer import (
    DATABASE,
    REBUILD,
    NewerFormatError,
    current_snapshot,
    read_pointer,
)
from indexer.store.rows import SourceRow
from schemas.errors import InputError, LibraryError, os_cause
from schemas.migrations import FORMAT_VERSION
from schemas.report import Health


def verify(library: Path, progress: Progress) -> Health:
    with held(library, "verify", write=False), database_locked(library, write=False):
        return _check(library, progress)


def _check(library: Path, progress: Progress) -> Health:
    problems = _index_problems(library)
    warnings: list[str] = []
    try:
        with open_catalog(library, write=False) as catalog:
            if not problems and _is_behind(library, catalog):
                warnings.append(f"{library}: the index lacks the last changes; {REBUILD}")
            problems += [
                f"{library / DATABASE}: {flaw}; restore it from a backup"
                for flaw in (*catalog.flaws(), *_melody_flaws(catalog, progress))
            ]
            listed = {song.source_id for song in catalog.song_rows() if song.state is None}
            for source in (source for source in catalog.sources() if source.id in listed):
                if cause := _source_warning(source):
                    warnings.append(f"{source.path}: {cause}")
    except NewerFormatError:
        raise
    except LibraryError as error:
        problems.append(str(error))
    return Health(tuple(problems), tuple(warnings))


def _index_problems(library: Path) -> list[str]:
    try:
        folder = current_snapshot(library)
        if damaged := check_snapshot(folder):
            return [f"{path}: this index file is damaged or missing; {REBUILD}" for path in damaged]
        Index(folder)
    except LibraryError as error:
        return [str(error)]
    return []


def _is_behind(library: Path, catalog: Catalog) -> bool:
    """An earlier format counts as unpublished, but lacks nothing by that."""
    folder, version = read_pointer(library)
    unpublished = version == FORMAT_VERSION and catalog.has_unpublished()
    return unpublished or catalog.last_snapshot() != folder.name


def _melody_flaws(catalog: Catalog, progress: Progress) -> Iterator[str]:
    """Read every melody, so that DuckDB checks each block against its checksum."""
    ids = list(catalog.melodies.songs())
    try:
        for done, _ in enumerate(catalog.melodies.read(ids), start=1):
            progress("checking", done, len(ids))
    except ValueError:
        yield "a melody cannot be read"


def _source_warning(source: SourceRow) -> str | None:
    if source.size is None:
        return None
    try:
        size, modified_ns = stamp_of(source.path)
        untouched = (size, modified_ns) == (source.size, source.modified_ns)
        if untouched or (size == source.size and digest_of(source.path) == source.digest):
            return None
    except FileNotFoundError:
        return "the file is gone; `hanauta add` its new place, or `hanauta remove` it"
    except OSError as error:
        return os_cause(error)
    except InputError as error:
        return error.cause
    return "the file has changed; `hanauta add` it again"
