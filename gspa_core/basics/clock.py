"""A stopwatch that counts a solver's own time."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    def __init__(self, limit: float | None) -> None:
        self._limit = math.inf if limit is None else limit
        self._started = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return self._limit - self.seconds

    @contextmanager
    def paused(self) -> Iterator[float]:
        """Leave the block's time out of the count. Yields the reading at its start."""
        reading = self.seconds
        yield reading
        self._started = time.perf_counter() - reading
