"""Do a request's work in another process.

Threads would spend much of each search waiting for the GIL, and a decoder that crashes on an
upload would end the server.
"""

from collections.abc import Callable
from typing import TypeVar

from werkzeug.exceptions import ServiceUnavailable

from indexer.compute import LocalWorkers, WorkerDiedError
from schemas.errors import HanautaError
from webui.gate import RETRY_AFTER_S

Result = TypeVar("Result")

MAX_WORKERS = 8
"""Each takes some 200 MB, whether anyone hums or not."""


class Workers:
    """A process to a core, warm from the start. They map one index, and so share its memory."""

    def __init__(self, warm: Callable[[], None]) -> None:
        self._pool = LocalWorkers(most=MAX_WORKERS)
        for warming in [self._pool.submit(_attempt, warm) for _ in range(self._pool.slots())]:
            warming.result()

    def run(self, call: Callable[[], Result]) -> Result:
        try:
            outcome = self._pool.submit(_attempt, call).result()
        except WorkerDiedError:
            problem = "the work broke off; try again"
            raise ServiceUnavailable(problem, retry_after=RETRY_AFTER_S) from None
        if isinstance(outcome, HanautaError):
            raise outcome
        return outcome

    def close(self) -> None:
        self._pool.close()


def _attempt(call: Callable[[], Result]) -> Result | HanautaError:
    try:
        return call()
    except HanautaError as error:
        return error
