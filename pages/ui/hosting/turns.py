"""Page runs take turns.

They are threads that share one interpreter lock, which NumPy gives up at every small operation.
Run together they spend most of their time handing it over, so a queue serves everyone sooner.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

TURN_SECONDS = 0.25  # after this a run carries on beside the others, and holds nobody up


class Turns:
    def __init__(self, seconds: float = TURN_SECONDS) -> None:
        self._seconds = seconds
        self._changed = threading.Condition()
        self._waiting: deque[int] = deque()
        self._holder: int | None = None
        self._ends = 0.0

    @contextmanager
    def take(self) -> Iterator[None]:
        me = threading.get_ident()
        with self._changed:
            if is_new := self._holder != me:
                self._waiting.append(me)
                while (left := self._ends - time.monotonic()) > 0 or self._waiting[0] != me:
                    self._changed.wait(left if left > 0 else None)
                self._hand_to(self._waiting.popleft())
        try:
            yield
        finally:
            with self._changed:
                if is_new and self._holder == me:
                    self._hand_to(None)

    def _hand_to(self, holder: int | None) -> None:
        self._holder = holder
        self._ends = 0.0 if holder is None else time.monotonic() + self._seconds
        self._changed.notify_all()


turns = Turns()
