"""Worker processes on this machine, one to a core. Run as a module, this file is such a worker.

The standard pools do not fit: they import the caller's script again, one dead worker breaks the
whole pool, and their workers outlive a parent that is killed.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

THREAD_VARIABLES = (
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


class WorkerDiedError(Exception):
    """A worker crashed or was killed before it answered."""


class LocalWorkers:
    """Runs each call in a single-threaded process. One that dies fails only its own call."""

    def __init__(self, *, most: int = sys.maxsize) -> None:
        from joblib import cpu_count  # Slow to import, but it heeds a container's quota.

        self._cores: int = min(cpu_count(), most)
        self._threads = ThreadPoolExecutor(self._cores)
        self._own = threading.local()
        self._started: list[subprocess.Popen[bytes]] = []
        self._closing = threading.Lock()
        self._closed = False

    def slots(self) -> int:
        return self._cores

    def submit(self, function: Callable[[Any], Any], argument: object) -> Future[Any]:
        return self._threads.submit(self._call, function, argument)

    def close(self) -> None:
        """Stop at once, whatever is running."""
        with self._closing:
            self._closed = True
        for process in self._started:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._started:
            with suppress(OSError), process:  # Leaving closes its pipes.
                process.wait()

    def _call(self, function: Callable[[Any], Any], argument: object) -> Any:
        process = self._process()
        assert process.stdin is not None and process.stdout is not None
        try:
            pickle.dump((function, argument), process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            process.kill()
            process.wait()
            raise WorkerDiedError from None

    def _process(self) -> subprocess.Popen[bytes]:
        """The calling thread's worker, started anew if it has none alive."""
        with self._closing:
            if self._closed:
                raise WorkerDiedError
            if not hasattr(self._own, "process") or self._own.process.poll() is not None:
                self._own.process = _start_worker()
                self._started.append(self._own.process)
        return self._own.process


def _start_worker() -> subprocess.Popen[bytes]:
    environment = os.environ | dict.fromkeys(THREAD_VARIABLES, "1")
    # The worker imports from where this process does, and (-P) not from the current folder.
    environment["PYTHONPATH"] = os.pathsep.join(map(str, sys.path))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        # A group of its own, on either kind of system, leaves Ctrl-C for the parent to handle.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _serve() -> None:
    """Answer the calls that arrive on standard input, until it closes."""
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A stray print must not garble a reply.
    calls: queue.SimpleQueue[tuple[Callable[[Any], Any], object]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(sys.stdin.buffer))
        finally:  # The parent is gone, so even the call in hand is of no use.
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    with suppress(BrokenPipeError):
        while True:
            function, argument = calls.get()
            pickle.dump(function(argument), replies)
            replies.flush()
    os._exit(1)


if __name__ == "__main__":
    _serve()
