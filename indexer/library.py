"""The public face of a library: every way to change it or to ask about it."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from indexer.compute import Progress, silent
from indexer.files import bytes_under
from indexer.index import KEYS_VERSION
from indexer.ingest import (
    Intake,
    Plan,
    apply_sheet,
    carry_out,
    find_files,
    plan_add,
    plan_attach,
    plan_reextract,
    preview,
    read_sheet,
    remove,
    store_pieces,
)
from indexer.store import (
    DATABASE,
    LOCK,
    POINTER,
    Catalog,
    NewerFormatError,
    current_snapshot,
    locked,
    no_library,
    open_catalog,
    open_newest,
    publish,
    read_pointer,
    verify,
)
from indexer.vocal import METHODS
from schemas.errors import InputError, LibraryError, os_cause
from schemas.report import Health, Outcome, Report, Status
from schemas.song import Piece, Song

AnyPath = str | os.PathLike[str]


class Library:
    """The songs in one folder, which the first `add` creates.

    Nothing stays open between calls, and the object can stand wherever a path can, as in
    `Searcher(library)`. `progress(stage, done, total)` is called as long jobs go on. A library
    that cannot be used raises `LibraryError`; a file that cannot is noted in the `Report`.
    """

    def __init__(self, path: AnyPath, *, progress: Progress = silent) -> None:
        self.path = Path(path).absolute()
        self._progress = progress

    def __fspath__(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        return f"Library({str(self.path)!r})"

    def add(
        self,
        paths: AnyPath | Iterable[AnyPath] = (),
        *,
        to: str | None = None,
        method: str | None = None,
        metadata: AnyPath | None = None,
        scheduler: str | None = None,
        dry_run: bool = False,
    ) -> Report:
        """Index the new and changed files among `paths`, and follow those that have moved.

        With `to`, they become further melodies of the song with that id. `method` extracts the
        melody of recordings, also of those stored by another method. `metadata` is a CSV file of
        titles and artists, and `scheduler` the address of a Dask cluster to extract on.
        """
        if method not in (None, *METHODS):
            raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
        sheet = None if metadata is None else read_sheet(metadata)
        files, passed = find_files(_each(paths))
        if not files and sheet is None and to is None and not self._exists():
            return Report(tuple(passed))  # A mistyped path leaves no empty library behind.
        with self._open("add", write=not dry_run, create=bool(files) and to is None) as catalog:
            intake = Intake(catalog)
            if to is None:
                plan = plan_add(files, intake.sources, method)
            elif to in intake.song_ids:
                plan = plan_attach(files, intake.sources, to, method)
            else:
                raise InputError(to, "no song has this id; `hanauta list` shows the ids")
            outcomes = passed + self._carry_out(plan, intake, catalog, scheduler, dry_run)
            if sheet is not None:
                coming = [job.file.path for job in plan.jobs] if dry_run else []
                outcomes += apply_sheet(sheet, catalog, dry_run=dry_run, coming=coming)
        return Report(tuple(outcomes))

    def add_pieces(self, pieces: Iterable[tuple[str, Piece]]) -> Report:
        """Index songs from memory. Each comes after a source name, which stands for its file.

        For Hanauta's own use: it may change between releases.
        """
        with self._open("add", write=True, create=True) as catalog:
            return Report(tuple(store_pieces(pieces, Intake(catalog))))

    def remove(self, targets: AnyPath | Iterable[AnyPath], *, dry_run: bool = False) -> Report:
        """Forget songs, given by id, by file or by folder. No file is deleted."""
        with self._open("remove", write=not dry_run) as catalog:
            return Report(tuple(remove(_each(targets), catalog, dry_run=dry_run)))

    def rebuild(
        self, *, reextract: bool = False, scheduler: str | None = None, dry_run: bool = False
    ) -> Report:
        """Make the indexes anew from the stored melodies; `reextract` first renews those too."""
        with self._open("rebuild", write=not dry_run) as catalog:
            intake = Intake(catalog)
            if not dry_run:
                with catalog.transaction():
                    catalog.forget_derived(KEYS_VERSION)
            plan = plan_reextract(intake.sources) if reextract else Plan()
            outcomes = self._carry_out(plan, intake, catalog, scheduler, dry_run)
        return Report((*outcomes, Outcome(str(self.path), Status.REBUILT)))

    def songs(self) -> Sequence[Song]:
        """The songs that a search sees, in the order of their files. It waits for no writer."""
        return open_newest(self.path).songs

    def info(self) -> dict[str, Any]:
        """Counts and sizes, as `hanauta info --json` prints them. It waits for no writer."""
        index = open_newest(self.path)
        _, format_version = read_pointer(self.path)
        return {
            "library": str(self.path),
            "format_version": format_version,
            "songs": len(index.songs),
            "songs_with_audio": sum(song.audio is not None for song in index.songs),
            "duration_s": round(sum(song.duration_s for song in index.songs), 1),
            "disk_bytes": bytes_under(self.path),
            "index": index.summary(),
        }

    def verify(self) -> Health:
        """Check the database, the index's checksums and the source files."""
        with self._held("verify", write=False):
            return verify(self.path, self._progress)

    def _carry_out(
        self, plan: Plan, intake: Intake, catalog: Catalog, scheduler: str | None, dry_run: bool
    ) -> list[Outcome]:
        if dry_run:
            return preview(plan, intake)
        return carry_out(
            plan,
            intake,
            scheduler=scheduler,
            progress=self._progress,
            publish=lambda: publish(self.path, catalog, self._progress),
        )

    def _exists(self) -> bool:
        return (self.path / DATABASE).exists() or (self.path / POINTER).exists()

    @contextmanager
    def _open(self, job: str, *, write: bool, create: bool = False) -> Iterator[Catalog]:
        """The catalog. What a writer leaves in it is published at the end."""
        with (
            self._held(job, write=write, create=create),
            open_catalog(self.path, write=write) as catalog,
        ):
            if write and catalog.keys_version() != KEYS_VERSION:
                with catalog.transaction():
                    catalog.forget_derived(KEYS_VERSION)
            yield catalog
            if write:
                publish(self.path, catalog, self._progress)

    @contextmanager
    def _held(self, job: str, *, write: bool, create: bool = False) -> Iterator[None]:
        """The library to oneself. Where it is read-only, a reader needs no lock."""
        try:
            self._check_usable(create)
            with ExitStack() as stack:
                if write:
                    self.path.mkdir(parents=True, exist_ok=True)
                if write or os.access(self.path / LOCK, os.W_OK):
                    stack.enter_context(locked(self.path, job))
                yield
        except BrokenPipeError:
            raise
        except OSError as error:
            cause = f"cannot write to the library: {os_cause(error)}; its songs are safe"
            raise LibraryError(self.path, cause) from error

    def _check_usable(self, create: bool) -> None:
        if self.path.is_file():
            raise LibraryError(self.path, "a library is a folder, and this is a file")
        if not (create or self._exists()):
            raise no_library(self.path)
        try:
            current_snapshot(self.path)
        except NewerFormatError:
            raise
        except LibraryError:  # A writer mends a missing or damaged index.
            return


def _each(paths: AnyPath | Iterable[AnyPath]) -> list[str]:
    listed = [paths] if isinstance(paths, str | os.PathLike) else paths
    return [os.fspath(path) for path in listed]
