"""Caches shared by all visitors and bounded in bytes, which Streamlit's own are not."""

import dataclasses
import sys
import threading
from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import numpy as np
from cachetools import LRUCache
from scipy import sparse

from pages.ui.hosting.limits import limits

ENTRY_OVERHEAD = 2000  # bytes for the key and the bookkeeping
SAMPLED_ITEMS = 8
JSON_TO_OBJECTS = 10


class ByteCache:
    """Drops the least recently used values once they take more than `max_bytes`."""

    def __init__(self, max_bytes: float) -> None:
        self._values: Any = LRUCache(max_bytes, getsizeof=lambda v: size_of(v) + ENTRY_OVERHEAD)
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        with self._lock:
            return key in self._values

    @property
    def bytes_held(self) -> int:
        return int(self._values.currsize)

    def get(self, key: Hashable, default: Any = None) -> Any:
        with self._lock:
            return self._values.get(key, default)

    def put(self, key: Hashable, value: Any) -> None:
        with self._lock, suppress(ValueError):  # raised for a value larger than the whole cache
            self._values[key] = value

    def clear(self) -> None:
        with self._lock:
            self._values.clear()


def size_of(value: Any) -> int:
    """Roughly the bytes that `value` keeps alive. Long sequences are sampled."""
    if value is None or isinstance(value, float | int | str):  # most of a record, so tried first
        return sys.getsizeof(value)
    if isinstance(value, np.ndarray):
        return value.nbytes + 250
    if sparse.issparse(value):
        return int(16 * value.nnz + 8 * max(value.shape))
    if hasattr(value, "to_plotly_json"):
        return JSON_TO_OBJECTS * len(value.to_json(validate=False))
    if isinstance(value, dict):
        value = list(value.values())
    elif dataclasses.is_dataclass(value):
        return 100 + sum(size_of(getattr(value, field.name)) for field in dataclasses.fields(value))
    if isinstance(value, list | tuple) and value:
        sample = value[:: max(1, len(value) // SAMPLED_ITEMS)]
        return sys.getsizeof(value) + sum(map(size_of, sample)) * len(value) // len(sample)
    return sys.getsizeof(value)


# Two caches, so that one large matrix does not push out everybody's answers.
problems = ByteCache(0.75 * limits().cache_mb * 2**20)
answers = ByteCache(0.25 * limits().cache_mb * 2**20)
