"""The contract between those who have work and those who do it."""

from collections.abc import Callable
from typing import Protocol, TypeAlias, TypeVar

from reliverdict.core.workers import Workers

Answer = TypeVar("Answer")

Job: TypeAlias = Callable[[Workers], Answer]
"""A picklable computation. It touches no database, so doing it twice is harmless."""

Watcher: TypeAlias = Callable[[float], None]
"""Is told a job's progress several times a second, and stops the job by raising."""

WATCH_SECONDS = 0.05


class WorkerDiedError(Exception):
    """The process that held a job ended without an answer."""


class ClusterUnavailableError(Exception):
    """The cluster cannot be reached, through no fault of the job."""


class Executor(Protocol):
    def run(self, job: Job[Answer], watch: Watcher) -> Answer:
        """Block until the job is done, and return or raise what it did."""

    def close(self) -> None: ...
