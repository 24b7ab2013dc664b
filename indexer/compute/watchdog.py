"""Notice a worker that hangs.

How long a recording is shows only as it is decoded: its size says little, and its header may be
wrong. So a call starts with a short time, and asks for more as it meets more input.
"""

import math
import threading
from collections.abc import Callable
from typing import Self

TICK_S = 0.25
"""How often the time is looked at: no timeout needs to be more exact."""

_listeners: list[Callable[["Extension"], None]] = []


class Extension(float):
    """A worker's request for so many seconds more."""


def extend_timeout(seconds: float) -> None:
    """Give the call in hand more time. Outside a worker this does nothing."""
    for listener in _listeners:
        listener(Extension(seconds))


def report_extensions(listener: Callable[[Extension], None]) -> None:
    """Have `listener` hear of every `extend_timeout` in this process."""
    _listeners.append(listener)


class Watchdog:
    """Calls `stop` if its `with` block lasts longer than `timeout_s` and its extensions."""

    def __init__(self, timeout_s: float | None, stop: Callable[[], None]) -> None:
        self.expired = False
        self._timeout_s = math.inf if timeout_s is None else timeout_s
        self._stop = stop
        self._left = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._left.set()
        self._thread.join()

    def extend(self, seconds: float) -> None:
        self._timeout_s += seconds

    def _watch(self) -> None:
        """Counts short waits, so that a pause such as Ctrl-Z is not held against the worker."""
        waited_s = 0.0
        while waited_s < self._timeout_s:
            if self._left.wait(TICK_S):
                return
            waited_s += TICK_S
        self.expired = True
        self._stop()
