"""Bound the work that is under way, and turn the rest away at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import BoundedSemaphore

from werkzeug.exceptions import ServiceUnavailable

RETRY_AFTER_S = 1


class Gate:
    """Lets `running` jobs through at a time, with `waiting` more in line."""

    def __init__(self, *, running: int, waiting: int) -> None:
        self._turns = BoundedSemaphore(running)
        self._places = BoundedSemaphore(running + waiting)

    @contextmanager
    def turn(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            raise ServiceUnavailable(
                "the server is busy; try again in a moment", retry_after=RETRY_AFTER_S
            )
        try:
            with self._turns:
                yield
        finally:
            self._places.release()
