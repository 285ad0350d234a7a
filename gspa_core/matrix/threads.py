"""One BLAS thread for small problems, where waking a second costs more than it saves."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from threadpoolctl import ThreadpoolController

SMALL_PRODUCT = 1_500_000  # multiply-adds


class _SharedLimit:
    """The setting belongs to the process, so the last solve to leave is the one to restore it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders = 0
        self._blas = ThreadpoolController().select(user_api="blas")  # too slow to ask each time
        self._limit: Any = None

    @contextmanager
    def for_cost(self, product_cost: float) -> Iterator[None]:
        if product_cost > SMALL_PRODUCT:
            yield
            return
        with self._lock:
            if self._holders == 0:
                self._limit = self._blas.limit(limits=1)
            self._holders += 1
        try:
            yield
        finally:
            with self._lock:
                self._holders -= 1
                if self._holders == 0:
                    self._limit.restore_original_limits()


blas_threads = _SharedLimit()
