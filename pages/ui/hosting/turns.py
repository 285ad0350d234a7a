"""Page runs take turns.

They are threads that share one interpreter lock, which NumPy gives up at every small operation.
Run together they spend most of their time handing it over, so a queue serves everyone sooner.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

TURN_SECONDS = 0.25  # after this a run carries on beside the others, and holds nobody up


class Turns:
    def __init__(self, seconds: float = TURN_SECONDS) -> None:
        self._seconds = seconds
        self._lock = threading.Lock()
        self._waiting: deque[threading.Condition] = deque()  # one each, so only the first wakes
        self._holder: int | None = None
        self._ends = 0.0

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    @contextmanager
    def take(self) -> Iterator[None]:
        if is_new := self._holder != threading.get_ident():
            self._wait(self._waiting.append)
        try:
            yield
        finally:
            if is_new:
                self._leave()

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Let others run while this thread only waits, and then be the next."""
        self._leave()
        try:
            yield
        finally:
            self._wait(self._waiting.appendleft)

    def _wait(self, join: Callable[[threading.Condition], None]) -> None:
        with (mine := threading.Condition(self._lock)):
            join(mine)
            while (left := self._ends - time.monotonic()) > 0 or self._waiting[0] is not mine:
                mine.wait(left if self._waiting[0] is mine else None)
            self._waiting.popleft()
            self._hand_to(threading.get_ident())

    def _leave(self) -> None:
        with self._lock:
            if self._holder == threading.get_ident():
                self._hand_to(None)

    def _hand_to(self, holder: int | None) -> None:
        self._holder = holder
        self._ends = 0.0 if holder is None else time.monotonic() + self._seconds
        if self._waiting:
            self._waiting[0].notify()


turns = Turns()
