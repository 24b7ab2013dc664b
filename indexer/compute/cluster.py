"""Workers on a Dask cluster. They only extract; the process that connects stays the one writer."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from indexer.compute.processes import LocalWorkers, WorkerDiedError
from schemas.errors import HanautaError

CONNECT_S = 10.0
"""A scheduler that is up answers at once."""

WORKER_WAIT_S = 30.0
"""Workers that were started together with this command need a moment to join."""


class ClusterWorkers:
    """Runs each call on the cluster, which hands the calls of a lost worker to another."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            cause = "a cluster needs Dask: install Hanauta with its `cluster` extra"
            raise HanautaError(address, cause) from None
        self._address = address
        self._died = distributed.KilledWorker
        try:
            self._client = distributed.Client(address, timeout=CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise HanautaError(address, "no Dask scheduler answers at this address") from error
        try:
            self._check_workers()
        except BaseException:
            self.close()
            raise

    def slots(self) -> int:
        """Asked again and again, so that workers who join midway get work."""
        try:
            return max(sum(self._client.nthreads().values()), 1)
        except Exception as error:  # Dask has no one type for a connection that is gone.
            raise self._lost(error) from error

    def submit(
        self, function: Callable[[Any], Any], argument: object, *, timeout_s: float | None = None
    ) -> Future[Any]:
        answer: Future[Any] = Future()

        def settle(remote: Any) -> None:
            try:
                answer.set_result(remote.result())
            except WorkerDiedError as error:
                answer.set_exception(error)
            except self._died:
                answer.set_exception(WorkerDiedError())
            except BaseException as error:
                answer.set_exception(self._lost(error))

        try:
            remote = self._client.submit(_supervised, function, argument, timeout_s, pure=False)
            remote.add_done_callback(settle)
        except Exception as error:
            raise self._lost(error) from error
        return answer

    def close(self) -> None:
        self._client.close()

    def _check_workers(self) -> None:
        """Another release could extract other melodies, and make keys that do not fit."""
        try:
            self._client.wait_for_workers(1, timeout=WORKER_WAIT_S)
            versions = self._client.run(version, "hanauta")
        except TimeoutError:
            raise HanautaError(self._address, "the Dask scheduler has no workers") from None
        except PackageNotFoundError:
            raise HanautaError(self._address, "a worker does not have Hanauta installed") from None
        for worker, theirs in versions.items():
            if theirs != (ours := version("hanauta")):
                raise HanautaError(worker, f"this worker runs Hanauta {theirs}, not {ours}")

    def _lost(self, error: BaseException) -> HanautaError:
        cause = f"the cluster failed ({type(error).__name__}); run this again to resume"
        return HanautaError(self._address, cause)


_children = cache(LocalWorkers)


def _supervised(function: Callable[[Any], Any], argument: object, timeout_s: float | None) -> Any:
    """Run a call in a child of the Dask worker, since Dask cannot stop a task that hangs."""
    return _children().submit(function, argument, timeout_s=timeout_s).result()
