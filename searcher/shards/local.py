"""Search the shards in this process."""

import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

from indexer.compute import Stopwatch
from indexer.store import Collection
from searcher.shards.rounds import Request, Round, search_shard


class LocalShards:
    """Libraries as they stand at each search. Any number of threads may share them."""

    def __init__(self, libraries: Sequence[Path]) -> None:
        self._libraries = libraries
        self._opening = threading.Lock()
        self._collection: Collection | None = None

    def newest(self) -> Collection:
        with self._opening:
            self._collection = Collection(self._libraries, self._collection)
            return self._collection

    def search(self, request: Request, watch: Stopwatch) -> Iterator[Round]:
        shards = (search_shard(index, request, watch) for index in self.newest().indexes.values())
        return (Round(list(findings)) for findings in zip(*shards, strict=True))
