"""Shows on standard error that long work is going on, and how far it is."""

import sys
import threading
import time
from typing import Self

_ON_A_TERMINAL, _IN_A_LOG = (1.0, 0.2), (5.0, 15.0)
"""The seconds before the first line, and between lines."""
_BAR = 30


class Progress:
    """A bar on a terminal, and a line now and then in a log. Quick work shows nothing."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._fraction: float | None = None
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True)

    def report(self, fraction: float) -> None:
        self._fraction = min(max(fraction, 0), 1)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()

    def _show(self) -> None:
        began, is_terminal = time.monotonic(), sys.stderr.isatty()
        first, between = _ON_A_TERMINAL if is_terminal else _IN_A_LOG
        line = ""
        while not self._ended.wait(between if line else first):
            line = self._line(int(time.monotonic() - began), with_bar=is_terminal)
            print(line, end="\r" if is_terminal else "\n", file=sys.stderr, flush=True)
        if is_terminal and line:
            print(" " * len(line), end="\r", file=sys.stderr, flush=True)

    def _line(self, seconds: int, *, with_bar: bool) -> str:
        clock = f"{seconds // 60}:{seconds % 60:02}"
        if self._fraction is None:
            return f"{self._title}: working, {clock}"
        bar = f"[{'#' * int(_BAR * self._fraction):-<{_BAR}}] " if with_bar else ""
        return f"{self._title}: {bar}{int(100 * self._fraction)}%, {clock}"
