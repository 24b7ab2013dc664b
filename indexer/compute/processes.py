"""Worker processes on this machine, one to a core. Run as a module, this file is such a worker.

No ready-made pool fits. Those built on `multiprocessing`, Pebble among them, import the caller's
script again. loky does not, but there one dead worker fails every call in the pool, and the
workers outlive a parent that is killed.
"""

import logging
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

from indexer.compute.watchdog import Extension, Watchdog, report_extensions

THREAD_VARIABLES = (
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


class WorkerDiedError(Exception):
    """A worker crashed or was killed before it answered."""


class WorkerHungError(WorkerDiedError):
    """A worker was stopped, because it had not answered in the time that its call was given."""


class LocalWorkers:
    """Runs each call in a single-threaded process. One that dies or hangs fails only that call."""

    def __init__(self, *, most: int = sys.maxsize) -> None:
        from joblib import cpu_count  # Slow to import, but it heeds a container's quota.

        self._cores: int = min(cpu_count(), most)
        self._threads = ThreadPoolExecutor(self._cores)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        """The worker of each of those threads."""
        self._closing = threading.Lock()
        self._closed = False

    def slots(self) -> int:
        return self._cores

    def submit(
        self, function: Callable[[Any], Any], argument: object, *, timeout_s: float | None = None
    ) -> Future[Any]:
        """`timeout_s` counts from when a worker takes the call, which may `extend_timeout`."""
        return self._threads.submit(self._call, function, argument, timeout_s)

    def close(self) -> None:
        """Stop at once, whatever is running."""
        with self._closing:
            self._closed = True
        for process in self._processes.values():
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes.values():
            _bury(process)

    def _call(
        self, function: Callable[[Any], Any], argument: object, timeout_s: float | None
    ) -> Any:
        process = self._process()
        assert process.stdin is not None and process.stdout is not None
        try:
            with Watchdog(timeout_s, process.kill) as watchdog:
                pickle.dump((function, argument), process.stdin)
                process.stdin.flush()
                while isinstance(reply := pickle.load(process.stdout), Extension):
                    watchdog.extend(reply)
        except (OSError, EOFError, pickle.UnpicklingError):
            _bury(process)
            raise WorkerHungError if watchdog.expired else WorkerDiedError from None
        if watchdog.expired:  # The answer came at the last moment.
            _bury(process)
        return reply

    def _process(self) -> subprocess.Popen[bytes]:
        """The calling thread's worker, started anew if it has none alive."""
        thread = threading.get_ident()
        with self._closing:
            if self._closed:
                raise WorkerDiedError
            if thread in self._processes and self._processes[thread].poll() is not None:
                _bury(self._processes.pop(thread))
            if thread not in self._processes:
                self._processes[thread] = _start_worker()
            return self._processes[thread]


def _bury(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError), process:  # Leaving closes its pipes.
        process.wait()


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
        # A session of its own would also get its own share of the CPU, whatever its niceness.
        process_group=0,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _serve() -> None:
    """Answer the calls that arrive on standard input, until it closes."""
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A stray print must not garble a reply.
    logging.getLogger("indexer.compute.jit").disabled = True  # The parent says it once for all.
    calls: queue.SimpleQueue[tuple[Callable[[Any], Any], object]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(sys.stdin.buffer))
        finally:  # The parent is gone, so even the call in hand is of no use.
            os._exit(1)

    def reply(message: object) -> None:
        replies.write(pickle.dumps(message))
        replies.flush()

    report_extensions(reply)
    threading.Thread(target=listen, daemon=True).start()
    with suppress(BrokenPipeError):
        while True:
            function, argument = calls.get()
            reply(function(argument))
    os._exit(1)


if __name__ == "__main__":
    _serve()
