"""Leave files out by patterns in gitignore's syntax: the library's, and those of ignore files."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pathspec import GitIgnoreSpec

from indexer.files import composed, decode_text, read_bytes
from indexer.store import Exclusions
from schemas.errors import InputError
from schemas.limits import MAX_SIDECAR_BYTES

NAVIDROME = ".ndignore"
IGNORE_FILES = NAVIDROME, ".hanautaignore"
"""The later outranks the earlier."""


class _Rules(NamedTuple):
    folder: str
    spec: GitIgnoreSpec
    origin: str


def check_patterns(patterns: Iterable[str]) -> None:
    for pattern in patterns:
        if not _spec([pattern]).patterns:
            raise InputError(repr(pattern), "not a pattern in gitignore's syntax")


class Ignorer:
    """The library's patterns outrank ignore files, and a deeper one of those a higher."""

    def __init__(self, exclusions: Exclusions) -> None:
        self._folders, self._spec = exclusions.folders, _spec(exclusions.patterns)
        self._rules_in = cache(self._read_rules)
        self.troubles: list[InputError] = []
        """The ignore files that cannot be read."""

    def why_excluded(self, path: str, root: str, *, is_folder: bool) -> str | None:
        """`root` is the folder that the walk came from."""
        rules = self._rules_in(path if is_folder else os.path.dirname(path))  # noqa: PTH120
        if self._spec.patterns:
            bases = (folder for folder in self._folders if _inside(path, folder) is not None)
            rules = (*rules, _Rules(min(bases, key=len, default=root), self._spec, "a pattern"))
        for folder, spec, origin in reversed(rules):
            if relative := _inside(path, folder):
                verdict = spec.check_file(composed(relative) + "/" * is_folder).include
                if verdict is not None:
                    return f"excluded by {origin}" if verdict else None
        return None

    def _read_rules(self, folder: str) -> tuple[_Rules, ...]:
        """Those of the ignore files in a folder and above it."""
        here, above = Path(folder), str(Path(folder).parent)
        rules = [] if above == folder else list(self._rules_in(above))
        for name in IGNORE_FILES:
            if not os.path.isfile(here / name):  # noqa: PTH113 - it never raises, unlike Path's.
                continue
            try:
                spec = _spec(_lines(here / name))
            except InputError as error:
                self.troubles.append(error)
                continue
            if name == NAVIDROME and not spec.patterns:  # It then stands for its whole folder.
                spec = _spec(["*"])
            rules.append(_Rules(folder, spec, f"a {name} file"))
        return tuple(rules)


def _lines(path: Path) -> list[str]:
    if not path.stat().st_size:
        return []
    lines = decode_text(read_bytes(path, max_bytes=MAX_SIDECAR_BYTES)).splitlines()
    return [line.strip() for line in lines] if path.name == NAVIDROME else lines


def _spec(lines: Sequence[str]) -> GitIgnoreSpec:
    """Of the lines that are patterns. As git does, it passes over a faulty one."""
    patterns: list[Any] = []
    for line in lines:
        with suppress(ValueError, re.error):
            patterns += GitIgnoreSpec.from_lines([composed(line)]).patterns
    return GitIgnoreSpec([pattern for pattern in patterns if pattern.include is not None])


def _inside(path: str, folder: str) -> str | None:
    """The way from a folder down to a path, which is empty for the folder itself."""
    start = folder.rstrip(os.sep) + os.sep
    return path[len(start) :] if (path + os.sep).startswith(start) else None
