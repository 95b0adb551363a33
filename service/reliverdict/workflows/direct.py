"""Heavy work for a caller who is waiting: done in a worker process, and within a time limit."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from reliverdict.compute.jobs import Answer, Executor, Job, WorkerDiedError
from reliverdict.schemas.problems import BusyError, InvalidError, UnavailableError

MAX_WAITING = 100
"""Each waiting call holds a thread, and stored things must still find one."""

_USE_A_RUN = "if it is an analysis, send it to POST /v1/runs instead"


class DirectCalls:
    """Has processes of its own, so that long runs do not make callers wait."""

    def __init__(self, executor: Executor, slots: int, seconds: float) -> None:
        self._executor = executor
        self._seconds = seconds
        self._slots = threading.Semaphore(slots)
        self._waiting_room = threading.Semaphore(slots + MAX_WAITING)
        self._closed = False

    def run(self, job: Job[Answer]) -> Answer:
        """Blocks, so call it from a thread and not from the event loop."""
        deadline: float | None = None

        def watch(_: float) -> None:
            nonlocal deadline
            deadline = deadline or time.monotonic() + self._seconds
            self._check_open()
            if time.monotonic() > deadline:
                raise InvalidError(
                    f"the work was stopped at the limit of {self._seconds:g} s for a direct call "
                    f"(RELIVERDICT_MAX_ANALYSIS_SECONDS); {_USE_A_RUN}",
                    code="time_limit",
                )

        with self._slot():
            try:
                return self._executor.run(job, watch)
            except WorkerDiedError as error:
                raise UnavailableError(
                    "the worker process died, most likely for lack of memory; retry, or ask for "
                    "less at a time",
                    code="worker_died",
                ) from error

    def close(self) -> None:
        self._closed = True
        self._executor.close()

    def _check_open(self) -> None:
        if self._closed:
            raise UnavailableError("the service is shutting down; retry", code="shutting_down")

    @contextmanager
    def _slot(self) -> Iterator[None]:
        with _holding(self._waiting_room, 0), _holding(self._slots, self._seconds):
            self._check_open()
            yield


@contextmanager
def _holding(semaphore: threading.Semaphore, patience: float) -> Iterator[None]:
    if not semaphore.acquire(timeout=patience):
        raise BusyError(f"every worker is busy (RELIVERDICT_WORKERS); retry, or, {_USE_A_RUN}")
    try:
        yield
    finally:
        semaphore.release()
