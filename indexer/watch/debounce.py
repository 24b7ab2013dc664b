"""Tell when changed files have come to rest, so that none is read while it is being copied."""

import time
from collections.abc import Iterable

from indexer.watch.events import Events
from indexer.watch.tree import Tree

SETTLE_S = 6.0
"""A copy over a poor network stalls for less than this."""
CONFIRM_S = 2.0
"""A file is seen at rest for this long whatever its times say, since a server's clock may lag."""

SHORTEST_PAUSE_S = 2.0
"""Between looks."""
QUIET_SHARE, BUSY_SHARE = 0.003, 0.05
"""Of one core, what looks may cost while there are no events, and while there are."""
DEAF_PAUSE_S = 11.0
"""The longest where events cannot be relied on. It leaves time to confirm a change within 15 s."""


class Debouncer:
    """The changes under some folders. `now` is in seconds, on any clock that runs forward."""

    def __init__(self, folders: Iterable[str], events: Events) -> None:
        self._tree, self._events = Tree(folders), events
        self._looked_at = -float("inf")
        self._look_cost_s = 0.0
        self._due: dict[str, float] = {}
        """For each file that has changed, when it has settled unless it changes again."""

    def settled(self, now: float) -> list[str]:
        """The files that came, changed or went, and have been at rest since. Each is told once."""
        if self._is_time_to_look(now):
            began_s = time.thread_time()
            changed = self._tree.look()
            self._looked_at, self._look_cost_s = now, time.thread_time() - began_s
            self._note(changed, now)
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

    def _is_time_to_look(self, now: float) -> bool:
        waited_s = now - self._looked_at
        if waited_s < max(SHORTEST_PAUSE_S, self._look_cost_s / BUSY_SHARE):
            return False
        return (
            self._events.take()
            or waited_s >= self._look_cost_s / QUIET_SHARE
            or (waited_s >= DEAF_PAUSE_S and not self._events.reliable)
        )

    def _ripe(self, now: float) -> list[str]:
        return [path for path, due in self._due.items() if due <= now]

    def _note(self, changed: Iterable[str], now: float) -> None:
        for path in changed:
            stamp = self._tree.stamps.get(path)
            last_ns = 0 if stamp is None else max(stamp.modified_ns, stamp.changed_ns)
            quiet_s = max(time.time() - last_ns / 1e9, 0)
            self._due[path] = now + max(SETTLE_S - quiet_s, CONFIRM_S)
