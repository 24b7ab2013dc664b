"""Walk: find the music in files, folders and archives as people keep them."""

import hashlib
import os
import stat
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from indexer.files import ARCHIVE_SUFFIX, list_archive, names_in, stamp_of
from indexer.ingest.cue import AlbumTrack, read_cue
from indexer.ingest.kinds import (
    CUE_SUFFIX,
    LYRICS_SUFFIX,
    MUSIC_SUFFIXES,
    RECORDING_SUFFIXES,
    suffix_of,
    why_ignored,
    why_unread,
)
from indexer.scores import SCORE_SUFFIXES, is_score
from schemas.errors import InputError, os_cause
from schemas.report import Outcome, Status


class File(NamedTuple):
    path: str
    size: int | None
    modified_ns: int | None
    """Both are None for a piece that is added from memory."""
    named: bool
    """Whether the user gave this very file, and not just a folder above it."""
    depth: int = 0
    """The folders between it and the one that the user gave."""
    volume: str | None = None
    """Where its file system is mounted."""
    tracks: tuple[AlbumTrack, ...] = ()
    """What a cue sheet says it holds."""

    @property
    def suffix(self) -> str:
        return suffix_of(self.path)

    @property
    def has_score_suffix(self) -> bool:
        return self.suffix in SCORE_SUFFIXES

    @property
    def cuts(self) -> str | None:
        """A digest of its tracks, if it has several."""
        several = len(self.tracks) > 1
        return hashlib.sha256(ascii(self.tracks).encode()).hexdigest() if several else None


class Folder:
    """What lies beside a file."""

    def __init__(self, path: str) -> None:
        self.path = Path(path)
        self.troubles: dict[str, str] = {}
        """Why a cue sheet is of no use, by its name. It is filled in with `sheets`."""

    @cached_property
    def names(self) -> list[str]:
        return names_in(self.path)

    @cached_property
    def volume(self) -> str:
        return str(next(filter(os.path.ismount, [self.path, *self.path.parents]), self.path.anchor))

    @cached_property
    def sheets(self) -> dict[str, dict[str, tuple[AlbumTrack, ...]]]:
        """For each cue sheet, the tracks of its recordings, all by name."""
        shown = [name for name in self.names if not why_ignored(name)]
        recordings = [name for name in shown if suffix_of(name) in RECORDING_SUFFIXES]
        sheets = {}
        for name in (name for name in shown if suffix_of(name) == CUE_SUFFIX):
            try:
                sheets[name] = read_cue(str(self.path / name), recordings)
            except InputError as error:
                self.troubles[name] = error.cause
        return sheets

    def tracks_of(self, name: str) -> tuple[AlbumTrack, ...]:
        return max((sheet.get(name, ()) for sheet in self.sheets.values()), key=len, default=())


class Folders(dict[str, Folder]):
    """Each folder is listed once in a run, however many files it holds."""

    def __missing__(self, path: str) -> Folder:
        return self.setdefault(path, Folder(path))

    def around(self, file: str) -> Folder:
        return self[os.path.dirname(file)]  # noqa: PTH120 - a Path for each file is slow.

    def describe(self, path: str, stamp: tuple[int, int], *, named: bool, depth: int) -> File:
        folder = self.around(path)
        tracks = folder.tracks_of(os.path.basename(path))  # noqa: PTH119
        return File(path, *stamp, named, depth, folder.volume, tracks)


class Found(NamedTuple):
    files: list[File]
    """Those worth reading, each once and in order of path."""
    passed: list[Outcome]
    roots: list[str]
    """The folders and archives that were given, and the folders that links in them lead to."""
    folders: Folders


def walk(paths: Iterable[str]) -> Found:
    walker = _Walker()
    for path in paths:
        walker.visit(path, named=True, depth=0)
    files, passed = walker.files, walker.passed
    for path in [path for path in walker.links if os.path.realpath(path) in files]:
        if files.pop(path, None):
            passed.append(Outcome(path, Status.SKIPPED, "a link to a file that is read already"))
    return Found([files[path] for path in sorted(files)], passed, walker.roots, walker.folders)


def canonical(path: str | os.PathLike[str]) -> str:
    """The one absolute path that a library knows a file by. A link to a file keeps its name."""
    given = Path(path)
    if given.is_dir():
        return os.path.realpath(given)
    return str(Path(os.path.realpath(given.parent), given.name))


class _Walker:
    def __init__(self) -> None:
        self.files: dict[str, File] = {}
        self.passed: list[Outcome] = []
        self.roots: list[str] = []
        self.links: list[str] = []
        self.folders = Folders()
        self._visited: set[str] = set()

    def visit(self, path: str, *, named: bool, depth: int) -> None:
        unusable = Status.FAILED if named else Status.SKIPPED
        is_link = os.path.islink(path)  # noqa: PTH114 - it never raises, unlike Path's.
        try:
            status = os.stat(path)  # noqa: PTH116 - Path takes "" for the current folder.
        except OSError as error:
            how = (unusable, "a broken link") if is_link else (Status.FAILED, os_cause(error))
            self.passed.append(Outcome(path, *how))
            return
        path = canonical(path) if named or is_link else path
        is_folder = stat.S_ISDIR(status.st_mode)
        if not (is_folder or stat.S_ISREG(status.st_mode)):
            self.passed.append(Outcome(path, unusable, "not a file"))
        elif is_folder or suffix_of(path) == ARCHIVE_SUFFIX:
            self.roots += [path] * (named or is_link)
            if path not in self._visited:  # It may be given twice, or reached through a link.
                self._visited.add(path)
                enter = self._visit_folder if is_folder else self._visit_archive
                enter(path, 0 if named else depth + 1)
        else:
            self.links += [path] * is_link
            self._visit_file(path, (status.st_size, status.st_mtime_ns), named=named, depth=depth)

    def _visit_folder(self, folder: str, depth: int) -> None:
        try:
            names = self.folders[folder].names = sorted(os.listdir(folder))  # noqa: PTH208
        except OSError as error:
            self.passed.append(Outcome(folder, Status.FAILED, os_cause(error)))
            return
        for name in names:
            path = os.path.join(folder, name)  # noqa: PTH118
            if reason := why_ignored(name):
                self.passed.append(Outcome(path, Status.SKIPPED, reason))
            else:
                self.visit(path, named=False, depth=depth)

    def _visit_archive(self, archive: str, depth: int) -> None:
        try:
            sizes = list_archive(archive, _may_be_music)
            _, modified_ns = stamp_of(archive)
        except (InputError, OSError) as error:
            cause = error.cause if isinstance(error, InputError) else os_cause(error)
            self.passed.append(Outcome(archive, Status.FAILED, cause))
            return
        if not sizes:
            self.passed.append(Outcome(archive, Status.SKIPPED, "an archive with no music in it"))
        listed: dict[Folder, list[str]] = {}
        for path in sorted(sizes):
            listed.setdefault(self.folders.around(path), []).append(Path(path).name)
        for folder, names in listed.items():
            folder.names = names
        for path, size in sorted(sizes.items()):
            parts = Path(path).relative_to(archive).parts
            if reason := next(filter(None, map(why_ignored, parts)), None):
                self.passed.append(Outcome(path, Status.SKIPPED, reason))
            else:
                self._visit_file(
                    path, (size, modified_ns), named=False, depth=depth + len(parts) - 1
                )

    def _visit_file(self, path: str, stamp: tuple[int, int], *, named: bool, depth: int) -> None:
        suffix = suffix_of(path)
        if suffix == CUE_SUFFIX:
            self._visit_sheet(path, named=named)
        elif named or suffix in RECORDING_SUFFIXES or (suffix in SCORE_SUFFIXES and is_score(path)):
            if named or path not in self.files:
                self.files[path] = self.folders.describe(path, stamp, named=named, depth=depth)
        elif suffix == ARCHIVE_SUFFIX:
            cause = "the archive is damaged, has a password or is packed by a rare method"
            self.passed.append(Outcome(path, Status.FAILED, cause))
        elif reason := why_unread(path):
            self.passed.append(Outcome(path, Status.SKIPPED, reason, unread_music=True))
        elif suffix == LYRICS_SUFFIX:
            self.passed.append(Outcome(path, Status.SKIPPED, "lyrics, kept with their song"))
        else:
            self.passed.append(Outcome(path, Status.SKIPPED, "neither a recording nor a score"))

    def _visit_sheet(self, path: str, *, named: bool) -> None:
        """A cue sheet is read with its recordings. Given by name, it stands for them."""
        folder, name = self.folders.around(path), Path(path).name
        recordings = folder.sheets.get(name, {})
        if not recordings:
            reason = folder.troubles.get(name, "a cue sheet with no track of a recording beside it")
            self.passed.append(Outcome(path, Status.FAILED if named else Status.SKIPPED, reason))
        for recording in recordings if named else ():
            self.visit(str(folder.path / recording), named=True, depth=0)


def _may_be_music(name: str) -> bool:
    return suffix_of(name) in MUSIC_SUFFIXES or why_unread(name) is not None
