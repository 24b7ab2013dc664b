"""Find the music in files and folders as people keep them."""

import os
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from indexer.scores import SCORE_SUFFIXES, is_score
from schemas.errors import os_cause
from schemas.report import Outcome, Status

RECORDING_SUFFIXES = frozenset(
    f".{extension}"
    for extensions in (
        "aac ac3 aif aifc aiff amr ape au caf eac3 flac m4a m4b m4r mka mp2 mp3 mpc oga ogg opus",
        "spx tta w64 wav wave weba wma wv f0",
        "3g2 3gp asf avi flv m2ts m4v mkv mov mp4 mpeg mpg mts ogv ts vob webm wmv",
    )
    for extension in extensions.split()
)


class File(NamedTuple):
    path: str
    size: int | None
    modified_ns: int | None
    """Both are None for a piece that is added from memory."""
    named: bool
    """Whether the user gave this very file, and not just a folder above it."""

    @property
    def suffix(self) -> str:
        return _suffix(self.path)

    @property
    def has_score_suffix(self) -> bool:
        return self.suffix in SCORE_SUFFIXES


def canonical(path: str | os.PathLike[str]) -> str:
    """The one absolute path that a library knows a file by. A link to a file keeps its name."""
    given = Path(path)
    if given.is_dir():
        return os.path.realpath(given)
    return str(Path(os.path.realpath(given.parent), given.name))


def find_files(paths: Iterable[str | os.PathLike[str]]) -> tuple[list[File], list[Outcome]]:
    """The files worth reading, each once and in order of path, and what was passed over."""
    files: dict[str, File] = {}
    passed: list[Outcome] = []
    visited: set[str] = set()
    for path in paths:
        for found in _visit(os.fspath(path), visited, named=True):
            if isinstance(found, Outcome):
                passed.append(found)
            elif found.named or found.path not in files:
                files[found.path] = found
    for path in [path for path in files if _links_to_one_of(files, path)]:
        del files[path]
        passed.append(Outcome(path, Status.SKIPPED, "a link to a file that is read already"))
    return sorted(files.values()), passed


def _visit(path: str, visited: set[str], *, named: bool) -> Iterator[File | Outcome]:
    unusable = Status.FAILED if named else Status.SKIPPED
    try:
        status = os.stat(path)  # noqa: PTH116 - Path takes "" for the current folder.
    except OSError as error:
        if os.path.islink(path):  # noqa: PTH114 - it never raises, unlike Path's.
            yield Outcome(path, unusable, "a broken link")
        else:
            yield Outcome(path, Status.FAILED, os_cause(error))
        return
    if stat.S_ISDIR(status.st_mode):
        yield from _visit_folder(os.path.realpath(path), visited)
    elif not stat.S_ISREG(status.st_mode):
        yield Outcome(path, unusable, "not a file")
    elif named:
        yield File(canonical(path), status.st_size, status.st_mtime_ns, named)
    elif _suffix(path) in RECORDING_SUFFIXES or (
        _suffix(path) in SCORE_SUFFIXES and is_score(path)
    ):
        yield File(path, status.st_size, status.st_mtime_ns, named)
    else:
        yield Outcome(path, Status.SKIPPED, "neither a recording nor a score")


def _visit_folder(folder: str, visited: set[str]) -> Iterator[File | Outcome]:
    if folder in visited:  # Given twice, or reached again through a link.
        return
    visited.add(folder)
    try:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
    except OSError as error:
        yield Outcome(folder, Status.FAILED, os_cause(error))
        return
    for entry in entries:
        if entry.name.startswith("."):
            yield Outcome(entry.path, Status.SKIPPED, "hidden")
        else:
            yield from _visit(entry.path, visited, named=False)


def _links_to_one_of(files: dict[str, File], path: str) -> bool:
    return Path(path).is_symlink() and os.path.realpath(path) in files


def _suffix(path: str) -> str:
    return Path(path).suffix.lower()
