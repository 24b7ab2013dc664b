"""Search in worker processes. Threads would spend much of each search waiting for the GIL."""

from functools import cache
from typing import Any

from werkzeug.exceptions import ServiceUnavailable

from indexer.compute import LocalWorkers, WorkerDiedError
from indexer.files import Upload
from schemas.errors import HanautaError
from schemas.search import SearchResult
from searcher import Searcher
from webui.gate import RETRY_AFTER_S

MAX_WORKERS = 8
"""Each takes some 200 MB, whether anyone hums or not."""


class SearchWorkers:
    """A process to a core, warm from the start. They map one index, and so share its memory."""

    def __init__(self, library: str) -> None:
        self._workers = LocalWorkers(most=MAX_WORKERS)
        for warming in [self._workers.submit(_warm, library) for _ in range(self._workers.slots())]:
            warming.result()

    def search(self, library: str, hum: Upload, options: dict[str, Any]) -> SearchResult:
        try:
            outcome = self._workers.submit(_search, (library, hum, options)).result()
        except WorkerDiedError:
            problem = "the search broke off; try again"
            raise ServiceUnavailable(problem, retry_after=RETRY_AFTER_S) from None
        if isinstance(outcome, HanautaError):
            raise outcome
        return outcome

    def close(self) -> None:
        self._workers.close()


_searcher = cache(Searcher)


def _warm(library: str) -> None:
    _searcher(library).warm()


def _search(call: tuple[str, Upload, dict[str, Any]]) -> SearchResult | HanautaError:
    library, hum, options = call
    try:
        return _searcher(library).search(hum, **options)
    except HanautaError as error:
        return error
