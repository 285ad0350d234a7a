"""Array types, and the few helpers that everything uses."""

import math
from collections.abc import Iterator
from itertools import chain, combinations, islice
from typing import TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Vector: TypeAlias = NDArray[np.float64]
Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]

EPSILON = float(np.finfo(np.float64).eps)


def norm(vector: Vector) -> float:
    return math.sqrt(vector @ vector)


def scatter(support: Indices, values: Vector, N: int, dtype: DTypeLike = np.float64) -> Vector:
    """The vector of length N that holds `values` at `support` and zeros elsewhere."""
    x: Vector = np.zeros(N, dtype)
    x[support] = values
    return x


def same_support(these: Indices, those: Indices) -> bool:
    return these is those or (these.size == those.size and bool((these == those).all()))


def batches(items: Indices, size: int) -> Iterator[Indices]:
    size = max(size, 1)
    return (items[first : first + size] for first in range(0, len(items), size))


def subsets(N: int, size: int, batch: int) -> Iterator[Indices]:
    """Every subset of this size of 0…N−1, one in each row, `batch` rows at a time."""
    every = combinations(range(N), size)
    while (flat := np.fromiter(chain.from_iterable(islice(every, batch)), np.intp)).size:
        yield flat.reshape(-1, size)
