"""What an app's requests share: the library that is served, and the limit on work."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from threading import Lock
from typing import Any

from flask import Flask, current_app

from indexer.files import Upload
from schemas.errors import LibraryError
from schemas.search import SearchResult
from searcher import Searcher
from webui.catalogue import Catalogue
from webui.gate import Gate
from webui.limits import MAX_RUNNING, MAX_WAITING
from webui.workers import SearchWorkers

Folder = str | os.PathLike[str]


class Engine:
    """Serves `library`; or `demo`, if there is one, until `library` has a song."""

    def __init__(self, library: Folder, demo: Folder | None) -> None:
        self.gate = Gate(running=MAX_RUNNING, waiting=MAX_WAITING)
        self._awaited = None if demo is None else library
        self._served = os.fspath(library if demo is None else demo)
        self._searcher = Searcher(self._served)
        self._workers: SearchWorkers | None = None
        self._catalogue = Catalogue(())
        self._catalogued: object = None
        self._cataloguing = Lock()

    @property
    def is_demo(self) -> bool:
        self._look_for_library()
        return self._awaited is not None

    @property
    def searcher(self) -> Searcher:
        self._look_for_library()
        return self._searcher

    @property
    def catalogue(self) -> Catalogue:
        """Of the newest snapshot, made when it is first asked for."""
        with self._cataloguing:
            if (index := self.searcher.index) is not self._catalogued:
                self._catalogue, self._catalogued = Catalogue(index.songs), index
            return self._catalogue

    def search(self, hum: Upload, **options: Any) -> SearchResult:
        self._look_for_library()
        if self._workers is None:
            return self._searcher.search(hum, **options)
        return self._workers.search(self._served, hum, options)

    @contextmanager
    def with_workers(self) -> Iterator[None]:
        """Search in processes meanwhile, for a server that has no processes of its own."""
        with closing(SearchWorkers(self._served)) as self._workers:
            yield

    def _look_for_library(self) -> None:
        if (library := self._awaited) is None:
            return
        with suppress(LibraryError):
            searcher = Searcher(library)
            if len(searcher.index.songs):
                self._searcher, self._served, self._awaited = searcher, os.fspath(library), None


def engine_of(app: Flask) -> Engine:
    return app.extensions["hanauta"]


def current_engine() -> Engine:
    """The engine of the app that is handling this request."""
    return engine_of(current_app)
