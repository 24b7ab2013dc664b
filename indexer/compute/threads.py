"""Share one search's compiled work among the cores."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

Part = TypeVar("Part")
Result = TypeVar("Result")

THREADS = min(os.cpu_count() or 1, 4)
"""A search is too small to keep more busy."""

_searches: set[int] = set()


@contextmanager
def searching() -> Iterator[None]:
    """Count this thread as one that keeps a core busy."""
    _searches.add(threading.get_ident())
    try:
        yield
    finally:
        _searches.discard(threading.get_ident())


def spread(work: Callable[[Part], Result], parts: Sequence[Part]) -> Iterator[Result]:
    """Like `map`, on the threads that all searches share. `work` must not call `spread` itself.

    Among other searches it stays on its own thread: more threads would only wait for the GIL.
    """
    alone = len(parts) == 1 or len(_searches) > 1
    return map(work, parts) if alone else _pool(os.getpid()).map(work, parts)


@cache
def _pool(_process: int) -> ThreadPoolExecutor:
    """One for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(THREADS, thread_name_prefix="hanauta")
