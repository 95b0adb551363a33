"""A token bucket for each caller."""

import time
from collections.abc import Callable

from reliverdict.schemas.problems import BusyError

_BURST_SECONDS = 2
_MOST_CALLERS = 10_000


class RateLimit:
    def __init__(self, per_second: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._per_second = per_second
        self._burst = max(1.0, _BURST_SECONDS * per_second)
        self._clock = clock
        self._buckets: dict[str, tuple[float, float]] = {}

    def spend(self, caller: str) -> None:
        now = self._clock()
        tokens, then = self._buckets.pop(caller, (self._burst, now))
        tokens = min(self._burst, tokens + (now - then) * self._per_second)
        self._buckets[caller] = (tokens - 1 if tokens >= 1 else tokens), now
        if len(self._buckets) > _MOST_CALLERS:
            del self._buckets[next(iter(self._buckets))]  # The one that has been quiet longest.
        if tokens < 1:
            raise BusyError(
                f"more than {self._per_second:g} requests a second "
                "(RELIVERDICT_MAX_REQUESTS_PER_SECOND); slow down",
                code="rate_limited",
            )
