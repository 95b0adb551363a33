"""Runs jobs, and their chunks, on a Dask cluster.

Dask cannot interrupt a task. So a job's task only stands guard over a child process on its
worker, and kills it when the task is cancelled. The child submits the chunks as a client of its
own, and the scheduler forgets them when that client goes.
"""

import logging
import pickle
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from functools import cache, partial
from typing import Any

import distributed

from reliverdict.compute.jobs import (
    WATCH_SECONDS,
    Answer,
    ClusterUnavailableError,
    Job,
    Watcher,
    WorkerDiedError,
)
from reliverdict.compute.processes import ProcessPool
from reliverdict.compute.threads import in_order
from reliverdict.core.workers import Chunk, Workers

_PROGRESS_TOPIC = "reliverdict-progress"
_CONNECT_SECONDS = 5


class Cluster:
    """The service's end. It connects when first needed, and again after a loss."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client: Any = None
        self._lock = threading.Lock()
        self._progress: dict[str, float] = {}

    def run(self, job: Job[Answer], watch: Watcher) -> Answer:
        key = f"reliverdict-job-{uuid.uuid4().hex}"
        self._progress[key] = 0.0
        try:
            client = self._connected()
            future = client.submit(_guard, pickle.dumps(job), key, key=key)
            try:
                answer: Answer = _wait(future, lambda: watch(self._progress[key]))
            finally:
                future.release()
        except distributed.KilledWorker as error:
            raise WorkerDiedError("the cluster's workers died while they held it") from error
        except (OSError, CancelledError, distributed.client.ClosedClientError) as error:
            raise ClusterUnavailableError(str(error)) from error
        finally:
            del self._progress[key]
        return answer

    def close(self) -> None:
        if self._client is not None:
            self._client.close(timeout=_CONNECT_SECONDS)

    def _connected(self) -> Any:
        with self._lock:
            if self._client is None or self._client.status != "running":
                self.close()
                self._client = _connect(self._address)
                self._client.subscribe_topic(_PROGRESS_TOPIC, self._note_progress)
            return self._client

    def _note_progress(self, event: tuple[float, tuple[str, float]]) -> None:
        _, (key, progress) = event
        if key in self._progress:
            self._progress[key] = progress


def _connect(address: str) -> Any:
    client_class: Any = distributed.Client
    return client_class(address, timeout=_CONNECT_SECONDS, set_as_default=False)


def _wait(future: Any, watch: Callable[[], None]) -> Any:
    finished = threading.Event()
    future.add_done_callback(lambda _: finished.set())
    while not finished.wait(WATCH_SECONDS):
        watch()
    return future.result()


class _CancelledTaskError(Exception):
    pass


def _guard(pickled_job: bytes, key: str) -> Any:
    """A job's task, on a Dask worker."""
    worker: Any = distributed.get_worker()
    reported = 0.0

    def watch(progress: float) -> None:
        nonlocal reported
        if worker.state.tasks[key].state == "cancelled":
            raise _CancelledTaskError
        if progress != reported:
            reported = progress
            worker.log_event(_PROGRESS_TOPIC, (key, progress))

    distributed.secede()  # type: ignore[no-untyped-call]  # The chunks need this thread's slot.
    try:
        return _children(worker.scheduler.address).run(pickle.loads(pickled_job), watch)
    except _CancelledTaskError:
        return None


@cache
def _children(address: str) -> ProcessPool:
    return ProcessPool(partial(_ClusterWorkers, address))


class _ClusterWorkers(Workers):
    def __init__(self, address: str, report: Callable[[float], object]) -> None:
        self._address = address
        self._report = report

    def map(self, function: Callable[[Chunk], Answer], chunks: Iterable[Chunk]) -> Iterator[Answer]:
        logging.getLogger("distributed").setLevel(logging.ERROR)
        with _connect(self._address) as client:
            ahead = 4 * max(1, sum(client.nthreads().values()))
            yield from in_order(partial(client.submit, function, pure=False), chunks, ahead)

    def report(self, progress: float) -> None:
        self._report(progress)
