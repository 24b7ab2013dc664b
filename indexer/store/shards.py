"""A library in shards: a folder of ordinary libraries, and a note of how many there are."""

import json
import os
from collections.abc import Iterable
from pathlib import Path

from indexer.files import replace_durably
from indexer.store.pointer import check_format, is_library
from schemas.errors import LibraryError, os_cause
from schemas.limits import MAX_SHARDS
from schemas.migrations import FORMAT_VERSION

SHARDS = "shards.json"

Folder = str | os.PathLike[str]


def folders_of(library: Folder | Iterable[Folder]) -> tuple[Path, ...]:
    """For an argument that takes one library or several."""
    folders = [library] if isinstance(library, str | os.PathLike) else list(library)
    if not folders:
        raise ValueError("there must be at least one library")
    return tuple(map(Path, folders))


def shards_of(libraries: Iterable[Path]) -> list[Path]:
    """The shards of each library, or the library itself where it is whole; each once."""
    found: list[Path] = []
    for library in libraries:
        count = shard_count(library)
        found += [library / f"shard-{n}" for n in range(1, count + 1)] if count else [library]
    return found if len(found) == 1 else list({os.path.realpath(s): s for s in found}.values())


def shard_count(library: Path) -> int | None:
    """None for a library that is whole, or not there."""
    path = library / SHARDS
    try:
        stated = json.loads(path.read_bytes())
        check_format(library, stated["format_version"])
        if type(stated["shards"]) is int and 1 <= stated["shards"] <= MAX_SHARDS:
            return stated["shards"]
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise LibraryError(path, os_cause(error)) from error
    except (ValueError, KeyError, TypeError):
        pass
    raise LibraryError(path, "the note of the shards is damaged; restore it from a backup")


def check_shards(library: Path, count: int) -> None:
    """The number never changes, or files would belong to other shards than those they are in."""
    known = shard_count(library) or (1 if is_library(library) else count)
    if known != count:
        has = "is not in shards" if known == 1 else f"has {known} shards"
        raise LibraryError(library, f"the library {has}; for {count}, add to a new one")


def make_shards(library: Path, count: int) -> None:
    draft = (library / SHARDS).with_suffix(".draft")
    try:
        library.mkdir(parents=True, exist_ok=True)
        draft.write_text(json.dumps({"format_version": FORMAT_VERSION, "shards": count}) + "\n")
        replace_durably(draft, library / SHARDS)
    except OSError as error:
        raise LibraryError(library, f"cannot write to the library: {os_cause(error)}") from error
