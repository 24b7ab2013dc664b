"""Choose which files the next `add` reads: a portion at a time, and a bad file only a few times."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from indexer.scores import SCORE_SUFFIXES
from indexer.watch.tree import stamp_of
from schemas.limits import MB

PORTION_BYTES = 8 * MB, 128 * MB
"""The first and the largest, doubling in between. Scores and recordings alike take about a second
for a megabyte. After each portion its songs can be found, and another writer may have a turn."""
QUICK_S, QUICK_PORTION_BYTES = 30.0, 2000 * MB
"""Portions that take less than this, as those of retagged files do, go on growing to this size."""
FILE_BYTES = 4000
"""Even the smallest file takes as long as so many."""
PORTION_FILES = 4
"""At the least, so that several workers are busy."""
RETRY_AFTER_S = 60.0, 900.0
"""A file that failed is tried again, in case the network was at fault; then only if it changes."""
SHEET_SUFFIXES = ".cue", ".txt"
"""These name other files of their folder, and so decide what becomes of them."""


class _Tries(NamedTuple):
    made: int = 0
    next_at: float = -float("inf")


class Backlog:
    def __init__(self) -> None:
        self._tries: dict[str, _Tries] = {}
        self._portion_bytes = PORTION_BYTES[0]
        self.left = 0
        """The files that the last portion had no room for."""
        self.sizes: dict[str, int] = {}
        """Of those, and of the portion's own."""
        self.has_recordings = False
        """Whether the last portion has any."""
        self._began = -float("inf")

    def portion(self, paths: Sequence[str], now: float) -> list[str]:
        """Those to read now. Scores go first, since one may name a recording as its own."""
        due = [path for path in paths if self._tries.get(path, _Tries()).next_at <= now]
        stamps = {path: stamp for path in due if (stamp := stamp_of(path))}
        newest_first = sorted(stamps, key=lambda path: -stamps[path].changed_ns)
        chosen: list[str] = []
        room, (first, largest) = self._portion_bytes, PORTION_BYTES
        room = min(room, QUICK_PORTION_BYTES if now - self._began < QUICK_S else largest)
        self._began, self._portion_bytes = now, 2 * room
        for path in sorted(newest_first, key=lambda path: not is_score_name(path)):
            if room <= 0 and len(chosen) >= PORTION_FILES:
                break
            chosen.append(path)
            room -= stamps[path].size + FILE_BYTES
        self.left = len(stamps) - len(chosen)
        self.sizes = {path: stamp.size for path, stamp in stamps.items()}
        self.has_recordings = not all(map(is_score_name, chosen))
        if not self.left:
            self._portion_bytes = first
        return chosen

    def tried(self, paths: Iterable[str], now: float) -> None:
        """Count a try that stored nothing."""
        for path in paths:
            made = self._tries.get(path, _Tries()).made
            pause_s = RETRY_AFTER_S[made] if made < len(RETRY_AFTER_S) else float("inf")
            self._tries[path] = _Tries(made + 1, now + pause_s)

    def held(self, paths: Iterable[str]) -> list[str]:
        """Those that were tried as they are now."""
        return [path for path in paths if path in self._tries]

    def next_try(self, paths: Iterable[str], *, after: float) -> float:
        """When the next of these may be read again."""
        times = (self._tries[path].next_at for path in self.held(paths))
        return min((time for time in times if time > after), default=float("inf"))

    def renew(self, changed: Sequence[str]) -> None:
        """Give changed files a fresh start, and with them those that they name or are named by."""
        for path in changed:
            self._tries.pop(path, None)
        folders = {Path(path).parent for path in changed}
        with_sheets = {Path(path).parent for path in changed if _suffix(path) in SHEET_SUFFIXES}
        for path in list(self._tries):
            if Path(path).parent in (folders if _suffix(path) in SHEET_SUFFIXES else with_sheets):
                del self._tries[path]


def is_score_name(path: str) -> bool:
    return _suffix(path) in SCORE_SUFFIXES


def _suffix(path: str) -> str:
    return Path(path).suffix.lower()
