"""Tell when changed files have come to rest, so that none is read while it is being copied."""

import time
from collections.abc import Iterable

from indexer.watch.tree import Tree

SETTLE_S = 6.0
"""A copy over a poor network stalls for less than this."""
CONFIRM_S = 2.0
"""A file is seen at rest for this long whatever its times say, since a server's clock may lag."""

LOOK_SHARE = 0.007
"""Of one core. Looks are spaced so as to cost no more, within `LOOK_EVERY_S`."""
LOOK_EVERY_S = 2.0, 11.0
"""The longest leaves time to confirm a change and to index it within 15 s."""


class Settling:
    """The changes under some folders. `now` is in seconds, on any clock that runs forward."""

    def __init__(self, folders: Iterable[str]) -> None:
        self._tree = Tree(folders)
        self._next_look = -float("inf")
        self._due: dict[str, float] = {}
        """For each file that has changed, when it has settled unless it changes again."""

    def settled(self, now: float) -> list[str]:
        """The files that came, changed or went, and have been at rest since. Each is told once."""
        if now >= self._next_look:
            began_s = time.thread_time()
            self._note(self._tree.look(), now)
            shortest, longest = LOOK_EVERY_S
            pause_s = (time.thread_time() - began_s) / LOOK_SHARE
            self._next_look = now + min(max(pause_s, shortest), longest)
        self._note(self._tree.look_at(self._ripe(now)), now)
        ripe = self._ripe(now)
        for path in ripe:
            del self._due[path]
        return ripe

    def is_at_rest(self, path: str, now: float) -> bool:
        """Whether a file may be read at this moment. If not, `settled` tells when it may."""
        self._note(self._tree.look_at([path]), now)
        return not self.is_changing(path)

    def is_changing(self, path: str) -> bool:
        """As far as was last seen."""
        return path in self._due

    def _ripe(self, now: float) -> list[str]:
        return [path for path, due in self._due.items() if due <= now]

    def _note(self, changed: Iterable[str], now: float) -> None:
        for path in changed:
            stamp = self._tree.stamps.get(path)
            last_ns = 0 if stamp is None else max(stamp.modified_ns, stamp.changed_ns)
            quiet_s = max(time.time() - last_ns / 1e9, 0)
            self._due[path] = now + max(SETTLE_S - quiet_s, CONFIRM_S)
