"""Spreads a job's chunks over the cores of one machine."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from reliverdict.core.workers import Answer, Chunk, Workers


class Threads(Workers):
    """Chunks spend most of their time inside numpy, which releases the GIL."""

    def __init__(self, count: int, report: Callable[[float], object] | None = None) -> None:
        self.count = count
        self._report = report

    def map(self, function: Callable[[Chunk], Answer], chunks: Iterable[Chunk]) -> Iterator[Answer]:
        with ThreadPoolExecutor(self.count) as pool:
            yield from in_order(lambda chunk: pool.submit(function, chunk), chunks, 2 * self.count)

    def report(self, progress: float) -> None:
        if self._report:
            self._report(progress)


def in_order(submit: Callable[[Chunk], Any], chunks: Iterable[Chunk], ahead: int) -> Iterator[Any]:
    """Yield the futures' results in order, with only a few in flight so that memory stays flat."""
    pending: deque[Any] = deque()
    try:
        for chunk in chunks:
            pending.append(submit(chunk))
            if len(pending) > ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
